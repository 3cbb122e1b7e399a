package testkit

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Scratch is t.TempDir that also works under Wine 8, which lacks the call with which os.RemoveAll deletes.
func Scratch(t testing.TB) string {
	folder, err := os.MkdirTemp("", "parker-test")
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, removeTree(folder)) })
	return folder
}

func removeTree(path string) error {
	entries, err := os.ReadDir(path)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		remove := os.Remove
		if entry.IsDir() { // and so not a link to one
			remove = removeTree
		}
		if err := remove(filepath.Join(path, entry.Name())); err != nil {
			return err
		}
	}
	return os.Remove(path)
}
