package testkit

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Scratch is t.TempDir for a folder with no folders in it. It also works under Wine 8, which lacks the
// call with which os.RemoveAll deletes.
func Scratch(t testing.TB) string {
	folder, err := os.MkdirTemp("", "parker-test")
	require.NoError(t, err)
	t.Cleanup(func() {
		files, err := os.ReadDir(folder)
		assert.NoError(t, err)
		for _, file := range files {
			assert.NoError(t, os.Remove(filepath.Join(folder, file.Name())))
		}
		assert.NoError(t, os.Remove(folder))
	})
	return folder
}
