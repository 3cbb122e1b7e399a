package main

import (
	"context"
	"path/filepath"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
)

func Example() {
	main()
	// Output:
	// the endless query timed out: true
	// the next query returned: [500500]
}

func openInMemory(t *testing.T) *database {
	db, err := open(":memory:")
	require.NoError(t, err)
	return db
}

func TestAContextInterruptsARunningQuery(t *testing.T) {
	db := openInMemory(t)
	ctx, cancel := context.WithCancel(t.Context())
	result := make(chan error)
	go func() {
		_, err := db.query(ctx, endless)
		result <- err
	}()
	testkit.WaitFor("the query to run", func() bool { return testkit.GoroutinesIn("_Cfunc_sqlite3_step") > 0 })
	cancel()
	assert.EqualError(t, testkit.Receive("the query to end", result), "sqlite: interrupted: context canceled")
	assert.NoError(t, db.close())
}

// Contexts end before, during and after their queries, while other queries are queued right behind.
func TestNoInterruptIsLostOrReachesTheNextQuery(t *testing.T) {
	db := openInMemory(t)
	const rounds = 200
	var callers sync.WaitGroup
	for _, sql := range []string{endless, "SELECT 1"} {
		callers.Go(func() {
			for round := range rounds {
				ctx, cancel := context.WithTimeout(t.Context(), time.Duration(round)*5*time.Microsecond)
				if _, err := db.query(ctx, sql); err != nil || sql == endless {
					assert.ErrorIs(t, err, context.DeadlineExceeded)
				}
				cancel()
				rows, err := db.query(t.Context(), sum)
				assert.NoError(t, err)
				assert.Equal(t, []string{"500500"}, rows)
			}
		})
	}
	closed := make(chan error)
	go func() {
		callers.Wait()
		closed <- db.close()
	}()
	assert.NoError(t, testkit.Receive("the queries to end", closed))
}

func TestAnAbortIsRepeatedAndNeverOutlivesItsCall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		begun, ended := make(chan struct{}), 0
		stop := abortOnDone(ctx, func() {
			begun <- struct{}{}
			time.Sleep(time.Second)
			ended++
		})
		cancel()
		<-begun
		<-begun
		stop()
		assert.Equal(t, 2, ended)
	})
}

func TestErrors(t *testing.T) {
	_, err := open(filepath.Join(t.TempDir(), "missing", "db"))
	assert.ErrorContains(t, err, "unable to open database file")

	db := openInMemory(t)
	for sql, cause := range map[string]string{"SELEC": "syntax error", "": "no statement", "SELECT abs(-9223372036854775808)": "overflow"} {
		_, err = db.query(t.Context(), sql)
		assert.ErrorContains(t, err, cause)
	}
	require.NoError(t, db.close())
	_, err = db.query(t.Context(), sum)
	assert.Equal(t, executor.ErrClosed, err)
}
