package diag_test

import (
	"errors"
	"io"
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/diag"
)

func TestDumpOnSignalPointsToTheHandler(t *testing.T) {
	for _, sig := range []os.Signal{syscall.SIGQUIT, os.Interrupt} {
		_, err := diag.DumpOnSignal(sig, io.Discard)
		assert.ErrorIs(t, err, errors.ErrUnsupported)
		assert.ErrorContains(t, err, "diag.Handler")
	}
}
