package executor_test

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
)

const programVariable = "EXECUTOR_TEST_PROGRAM"

// A child with programVariable set runs one of these as its func main.
var programs = map[string]struct {
	main   func()
	prints string
	fails  bool
}{
	"serves": {prints: "main true\nqueued\n<nil> Terminated\nagain\n<nil>\n", main: func() {
		var served *parker.Thread
		err := executor.Main(func(e *executor.Executor) {
			served = e.Thread()
			_ = e.Do(background, func() { fmt.Println(parker.Current().Name(), executor.OnMainThread() && parker.Current() == served) })
			_, _ = executor.Submit(background, e, task(func() {
				testkit.WaitFor("app to return", func() bool { return strings.Contains(e.String(), "Closed") })
				fmt.Println("queued")
			}))
		}, parker.WithName("main"))
		fmt.Println(err, served.State())
		fmt.Println(executor.Main(func(*executor.Executor) { fmt.Println("again") }))
	}},
	"hosts": {prints: "true\n<nil>\n", main: func() {
		k := newToolkit()
		fmt.Println(executor.Host(k.wake, func(e *executor.Executor) {
			k.Executor = e
			go func() { _ = e.Do(background, func() { fmt.Println(executor.OnMainThread()); e.Close() }) }()
			k.turn()
		}))
	}},
	"closed early": {prints: "executor: the executor is closed\n<nil>\n", main: func() { fmt.Println(executor.Main(closeEarly)) }},
	"bound already": {prints: "executor: the executor is closed\n<nil>\n", main: func() {
		_ = parker.Run(func() { fmt.Println(executor.Main(closeEarly)) })
	}},
	"bad option": {prints: "parker: an Option is nil", main: func() { fmt.Println(executor.Main(closeEarly, nil)) }},
	"app exits":  {prints: "<nil>\n", main: func() { fmt.Println(executor.Main(func(*executor.Executor) { runtime.Goexit() })) }},
	"app panics": {prints: "panic: in app", fails: true, main: func() { _ = executor.Main(func(*executor.Executor) { panic("in app") }) }},
	"a call exits": {prints: "true\npanic: executor: a call ran runtime.Goexit", fails: true, main: func() {
		_ = executor.Main(func(e *executor.Executor) { fmt.Println(e.Do(background, runtime.Goexit) != nil) })
	}},
}

func closeEarly(e *executor.Executor) {
	e.Close()
	fmt.Println(e.Do(background, nothing))
}

func init() {
	if name := os.Getenv(programVariable); name != "" && name != "unlocked" {
		runtime.LockOSThread()
	}
}

func TestMain(m *testing.M) {
	switch name := os.Getenv(programVariable); name {
	case "":
		m.Run()
	case "unlocked":
		stack := make([]byte, 100)
		fmt.Printf("%s", stack[:runtime.Stack(stack, false)])
	default:
		programs[name].main()
	}
}

func TestProgramsOnTheMainThread(t *testing.T) {
	for name, program := range programs {
		t.Run(name, func(t *testing.T) {
			out, err := testkit.Child(t, nil, programVariable+"="+name, noExitDelay).CombinedOutput()
			assert.Equal(t, program.fails, err != nil, err)
			assert.Contains(t, string(out), program.prints)
		})
	}
}

func TestImportingLocksNoThread(t *testing.T) {
	out := testkit.Output(t, testkit.Child(t, nil, programVariable+"=unlocked", noExitDelay))
	assert.Contains(t, out, "goroutine 1 [running]:")
}

func TestMainOffTheMainThread(t *testing.T) {
	_, result := spawnBound(t, func() error { return executor.Main(func(*executor.Executor) { t.Error("app ran") }) })
	err := outcome(result)
	assert.Equal(t, executor.ErrNotMainThread, err)
	assert.ErrorContains(t, err, "runtime.LockOSThread in an init function")
}
