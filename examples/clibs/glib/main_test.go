package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
)

func Example() {
	main()
	// Output:
	// dialogs that a goroutine found open: 1
	// back in the main loop
}

func TestDialogsNestAndCloseEndsThoseThatAreLeft(t *testing.T) {
	dialogs, ended := make(chan error), make(chan error)
	go func() {
		ended <- runMainLoop(func(e *executor.Executor) error {
			for range 3 {
				shown := make(chan struct{})
				go func() { dialogs <- showDialog(t.Context(), e, func() { close(shown) }) }()
				<-shown
			}
			open, err := dismissDialog(t.Context(), e)
			assert.Equal(t, 3, open)
			assert.NoError(t, <-dialogs)
			return err
		})
	}()
	assert.NoError(t, testkit.Receive("the main loop to end", ended))
	for range 2 {
		assert.NoError(t, testkit.Receive("a dialog to end", dialogs))
	}
}
