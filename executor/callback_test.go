package executor_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor/internal/callback"
)

func TestCallsFromCCallbacks(t *testing.T) {
	e := start(t)
	var ranOn *parker.Thread
	var outer, inner error
	assert.NoError(t, outcome(spawn(func() error {
		callback.OnNewThread(func() {
			outer = e.Do(background, func() {
				callback.Here(func() { inner = e.Do(background, func() { ranOn = parker.Current() }) })
			})
		})
		return nil
	})))
	assert.NoError(t, errors.Join(outer, inner))
	assert.Same(t, e.Thread(), ranOn)
}
