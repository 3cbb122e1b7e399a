// Package manual lets tests run the very commands that the README and docs/embedding.md give.
package manual

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
)

// Block returns the text of the code block that follows the comment <!-- test: name -->.
func Block(t testing.TB, name string) string {
	t.Helper()
	pages := read(t, "README.md") + read(t, "docs", "embedding.md")
	match := regexp.MustCompile("(?s)<!-- test: " + regexp.QuoteMeta(name) + " -->\n```\\w+\n(.+?)```").FindStringSubmatch(pages)
	require.NotNil(t, match, "the manual has no block %q", name)
	return match[1]
}

// OutputOf returns what an example is to print.
func OutputOf(t testing.TB, example string) string {
	return read(t, "examples", "testdata", example+".txt")
}

func read(t testing.TB, path ...string) string {
	text, err := os.ReadFile(filepath.Join(testkit.Root(), filepath.Join(path...)))
	require.NoError(t, err)
	return string(text)
}

// Shell returns a command that runs script in dir, with env added, and stops at the first failure.
func Shell(t testing.TB, dir, script string, env ...string) *exec.Cmd {
	cmd := testkit.Command(t, "bash", "-euo", "pipefail", "-c", script)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), env...)
	return cmd
}

// Sources lists the module's files, relative to its root, without hidden ones and build output.
// Calling it also tells the cache of go test that the result depends on them.
func Sources(t testing.TB) (paths []string) {
	require.NoError(t, fs.WalkDir(os.DirFS(testkit.Root()), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == "." {
			return err
		}
		skipped := path == "build" || entry.Name()[0] == '.'
		if skipped && entry.IsDir() {
			return fs.SkipDir
		}
		if !skipped && entry.Type().IsRegular() {
			paths = append(paths, path)
		}
		return nil
	}))
	return paths
}
