//go:build linux

// Package consumer_test uses this module as someone outside the checkout would, with no network.
package consumer_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/mod/module"
	"golang.org/x/mod/zip"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/verify/embedtest/manual"
)

var release = module.Version{Path: "github.com/go-parker/parker", Version: "v0.1.0"}

// A consumer is a directory for someone else's module, and their environment.
type consumer struct {
	*testing.T
	dir   string
	proxy string
	env   []string
}

// newConsumer reaches no server: other modules come from this machine's module cache, served as a
// file proxy. With -trimpath, the build cache serves every run and every directory.
func newConsumer(t *testing.T) *consumer {
	t.Parallel()
	testkit.Output(t, manual.Shell(t, testkit.Root(), "go list -deps .")) // fills that cache on a new machine
	cache := strings.TrimSpace(testkit.Output(t, testkit.Command(t, "go", "env", "GOMODCACHE")))
	proxy := "file://" + filepath.Join(cache, "cache", "download")
	return &consumer{T: t, dir: t.TempDir(), proxy: proxy, env: []string{
		"PARKER=" + testkit.Root(), "GOPROXY=" + proxy,
		"GOFLAGS=-trimpath -buildvcs=false", "GOSUMDB=off", "GOPRIVATE=", "GONOPROXY=none", "GOVCS=*:off", "GOWORK=off",
	}}
}

func (c *consumer) shell(script string) *exec.Cmd { return manual.Shell(c, c.dir, script, c.env...) }
func (c *consumer) run(script string) string      { return testkit.Output(c, c.shell(script)) }
func (c *consumer) follow(block string) string    { return c.run(manual.Block(c, block)) }

func (c *consumer) fail(script string) string {
	out, err := c.shell(script).CombinedOutput()
	require.Error(c, err, "%s\n%s", script, out)
	return string(out)
}

func write(t *testing.T, path, text string) {
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(t, os.WriteFile(path, []byte(text), 0o644))
}

func read(t *testing.T, path ...string) string {
	text, err := os.ReadFile(filepath.Join(path...))
	require.NoError(t, err)
	return string(text)
}

// snapshot copies the module as it is now, committed or not.
func snapshot(t *testing.T) string {
	dir := t.TempDir()
	for _, path := range manual.Sources(t) {
		write(t, filepath.Join(dir, path), read(t, testkit.Root(), path))
	}
	return dir
}

// getRelease fetches the module into a module cache of the consumer's own, read-only as usual.
func (c *consumer) getRelease() {
	cache := c.TempDir()
	c.env = append(c.env, "GOMODCACHE="+cache)
	c.Cleanup(func() { assert.NoError(c, exec.Command("chmod", "-R", "u+w", cache).Run()) })
	c.run("go mod init example.com/pool; go get " + release.String())
	c.requireParkerIn(cache)
}

func (c *consumer) requireParkerIn(dir string) {
	require.Contains(c, c.run("go list -f '{{.Dir}}' "+release.Path), dir)
}

func (c *consumer) addWorkerPool() {
	c.run(`cp "$PARKER"/examples/workerpool/main.go "$PARKER"/examples/workerpool/worker.[ch] .`)
}

// quickStart is the manual's first program, as another package of the same module.
func (c *consumer) quickStart() *consumer {
	inner := *c
	inner.dir = filepath.Join(c.dir, "quickstart")
	write(c.T, filepath.Join(inner.dir, "main.go"), manual.Block(c, "quick start"))
	return &inner
}

// copyHeader takes the header's line of the step twice, as after an upgrade: the module cache's file is read-only.
func (c *consumer) copyHeader(step, original string) {
	name := filepath.Base(original)
	line := regexp.MustCompile(`(?m)^.*/` + name + `" .$`).FindString(manual.Block(c, step))
	c.run(line + "\n" + line)
	assert.Equal(c, read(c.T, testkit.Root(), original), read(c.T, c.dir, name))
	info, err := os.Stat(filepath.Join(c.dir, name))
	require.NoError(c, err)
	assert.EqualValues(c, 0o644, info.Mode())
}

func (c *consumer) runProgram() {
	assert.Equal(c, manual.OutputOf(c, "workerpool"), c.follow("run"))
}

func (c *consumer) copyHeadersAndRunBoth() {
	c.copyHeader("headers", "parker.h")
	c.runProgram()
	quickStart := c.quickStart()
	quickStart.copyHeader("wake header", "wake/parker_wake.h")
	assert.Equal(c, manual.Block(c, "quick start output"), quickStart.follow("run"))
}

func TestFromACheckoutAndThenVendored(t *testing.T) {
	c := newConsumer(t)
	manual.Sources(t)
	c.follow("depend")
	c.addWorkerPool()
	c.requireParkerIn(testkit.Root())
	assert.Contains(t, c.fail("go build"), "parker.h", "the header step is needed")
	c.copyHeadersAndRunBoth()

	c.run("rm parker.h quickstart/parker_wake.h; go mod vendor")
	c.env = append(c.env, "GOPROXY=off", "GOMODCACHE="+t.TempDir())
	c.requireParkerIn(filepath.Join(c.dir, "vendor"))
	c.copyHeadersAndRunBoth()
}

func TestFromAModuleZip(t *testing.T) {
	c := newConsumer(t)
	proxy := t.TempDir()
	files := filepath.Join(proxy, release.Path, "@v", release.Version)
	write(t, files+".mod", read(t, testkit.Root(), "go.mod"))
	write(t, files+".info", `{"Version": "`+release.Version+`"}`)
	var archive strings.Builder
	require.NoError(t, zip.CreateFromDir(&archive, release, snapshot(t)))
	write(t, files+".zip", archive.String())

	c.env = append(c.env, "GOPROXY=file://"+proxy+","+c.proxy)
	c.getRelease()
	c.addWorkerPool()
	c.copyHeadersAndRunBoth()
}

func TestFromAGitURL(t *testing.T) {
	c := newConsumer(t)
	repository := snapshot(t)
	c.env = append(c.env,
		"GONOPROXY="+release.Path, "GOVCS="+release.Path+":git,*:off", "GIT_ALLOW_PROTOCOL=file",
		"GIT_CONFIG_GLOBAL=/dev/null", "GIT_CONFIG_NOSYSTEM=1", "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url.file://"+repository+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+release.Path)
	testkit.Output(t, manual.Shell(t, repository, `unset GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE; git init -q; git add .
		git -c user.name=test -c user.email=test@example.com commit -qm snapshot; git tag `+release.Version, c.env...))

	c.getRelease()
	c.addWorkerPool()
	c.copyHeadersAndRunBoth()
}

func TestStaleHeaderIsNoticedAndGoGenerateCuresIt(t *testing.T) {
	c := newConsumer(t)
	c.follow("depend")
	c.addWorkerPool()
	write(t, filepath.Join(c.dir, "parker.h"), staleHeader(t))
	write(t, filepath.Join(c.dir, "generate.go"), "package main\n\n"+manual.Block(t, "generate"))
	assert.Contains(t, c.fail("go run ."), "parker.h is stale")

	c.run("go generate")
	c.runProgram()
}

func TestUnsupportedBuildsSayWhatToDo(t *testing.T) {
	c := newConsumer(t)
	c.follow("depend")
	for _, settings := range []string{"CGO_ENABLED=0", "CGO_ENABLED=0 GOOS=windows"} {
		out := c.fail(settings + " go build " + release.Path)
		assert.Contains(t, out, "parker needs cgo: set CGO_ENABLED=1")
		assert.Contains(t, out, release.Path+"/native")
		assert.Equal(t, 1, strings.Count(out, ".go:"), "one error and no noise:\n%s", out)

		out = c.fail(settings + " go build " + release.Path + "/wake")
		assert.Contains(t, out, "package wake needs cgo")
		assert.Equal(t, 1, strings.Count(out, ".go:"), "one error and no noise:\n%s", out)

		imports := strings.Fields(c.run(settings + " go list -deps -f '{{if not .Standard}}{{.ImportPath}}{{end}}' " + release.Path + "/native"))
		assert.NotContains(t, imports, release.Path, "the cure must not need the root package")
	}
}

func TestProgramThatDoesNotImportThePackageDoesNotLink(t *testing.T) {
	c := newConsumer(t)
	c.follow("depend")
	c.follow("headers")
	const program = "package main\n// #include \"parker.h\"\nimport \"C\"\n%s\nfunc main() { C.parker_attach(nil) }\n"
	write(t, filepath.Join(c.dir, "main.go"), fmt.Sprintf(program, ""))
	assert.Regexp(t, "undefined .*parker_attach", c.fail("go run ."))
	write(t, filepath.Join(c.dir, "main.go"), fmt.Sprintf(program, `import _ "`+release.Path+`"`))
	c.run("go run .")
}
