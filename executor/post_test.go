package executor_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
)

func TestPostRefusesAtTheLimitAndAfterClose(t *testing.T) {
	e := start(t)
	release := occupy(t, e, func() { assert.Equal(t, executor.ErrFull, e.Post(mustNotRun(t))) })
	ran := 0
	for i := range executor.QueueLimit {
		require.NoError(t, e.Post(func() { assert.Equal(t, i, ran); ran++ }))
	}
	assert.Equal(t, executor.ErrFull, e.Post(mustNotRun(t)))
	release()
	assertNoPlaceTaken(t, e)
	assert.Equal(t, executor.QueueLimit, ran)
	closeOrHang(e)
	for range executor.QueueLimit + 1 {
		require.Equal(t, executor.ErrClosed, e.Post(mustNotRun(t)))
	}
}

func TestAPanicInAPostedCallIsLogged(t *testing.T) {
	logged, e := captureLog(t), start(t)
	require.NoError(t, e.Post(func() { panic("100%") }))
	assert.Contains(t, testkit.Receive("the log", logged), "a posted function panicked: 100%")
	assertNoPlaceTaken(t, e)
}
