package executor_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor"
)

func Example() {
	ctx := context.Background()
	e, err := executor.New(parker.WithName("render"))
	if err != nil {
		log.Fatal(err)
	}
	defer e.Close()

	err = e.Do(ctx, func() { fmt.Println("on", parker.Current().Name()) })
	fmt.Println(err)
	// Output:
	// on render
	// <nil>
}

func ExampleExecutor_Do() {
	ctx := context.Background()
	e, _ := executor.New()
	defer e.Close()

	_ = e.Do(ctx, func() {
		_ = e.Do(ctx, func() { fmt.Println("a nested call runs at once") })
	})
	fmt.Println(e.Do(ctx, func() { panic("oops") }) != nil)
	fmt.Println(e.Do(ctx, func() { fmt.Println("the thread lives on") }))
	// Output:
	// a nested call runs at once
	// true
	// the thread lives on
	// <nil>
}

// A context stops a C call through the library's own abort function. The call does not return while
// that abort is on its way, so it cannot hit the next call.
func ExampleCall() {
	e, _ := executor.New()
	defer e.Close()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()

	abort := make(chan struct{}) // these stand for a C library
	cAbort := func() { close(abort) }
	cWork := func() string { cancel(); <-abort; return "aborted" }

	result, err := executor.Call(ctx, e, func(ctx context.Context) (string, error) {
		aborted := make(chan struct{})
		stop := context.AfterFunc(ctx, func() {
			defer close(aborted)
			cAbort()
		})
		defer func() {
			if !stop() {
				<-aborted // if the library remembers an abort, reset that here
			}
		}()
		return cWork(), ctx.Err()
	})
	fmt.Println(result, err)
	// Output: aborted context canceled
}

func ExampleSubmit() {
	e, _ := executor.New()
	defer e.Close()

	future, err := executor.Submit(context.Background(), e, func(context.Context) (int, error) { return 6 * 7, nil })
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(future.Get())
	// Output: 42 <nil>
}

func ExampleExecutor_Close() {
	ctx := context.Background()
	e, _ := executor.New()
	_, _ = executor.Submit(ctx, e, func(context.Context) (int, error) { return fmt.Println("accepted, so it runs") })
	e.Close()
	fmt.Println(e.Thread().State(), e.Do(ctx, func() {}))
	// Output:
	// accepted, so it runs
	// Terminated executor: the executor is closed
}

// This is the body of func main, in a program that has func init() { runtime.LockOSThread() }.
func ExampleMain() {
	err := executor.Main(func(e *executor.Executor) {
		if err := e.Do(context.Background(), func() { fmt.Println("open a window here") }); err != nil {
			log.Print(err)
		}
	})
	if err != nil {
		log.Fatal(err)
	}
}

// A channel stands for a toolkit here: wake for glfwPostEmptyEvent, and the receive for glfwWaitEvents.
func ExampleHost() {
	events := make(chan struct{}, 1)
	wake := func() {
		select {
		case events <- struct{}{}:
		default: // a wake-up is pending already
		}
	}
	err := executor.Host(wake, func(e *executor.Executor) {
		go func() {
			defer e.Close()
			_ = e.Do(context.Background(), func() { fmt.Println("on", parker.Current().Name()) })
		}()
		for e.RunQueued() {
			<-events
		}
	}, parker.WithName("the toolkit's thread"))
	fmt.Println(err)
	// Output:
	// on the toolkit's thread
	// <nil>
}

func ExampleExecutor_RunQueued() {
	e, _ := executor.New()
	defer e.Close()

	_ = e.Do(context.Background(), func() {
		_ = e.Post(func() { fmt.Println("a queued call") })
		e.RunQueued()
		fmt.Println("the outer call goes on")
	})
	// Output:
	// a queued call
	// the outer call goes on
}

func ExampleExecutor_Post() {
	e, _ := executor.New()
	if err := e.Post(func() { fmt.Println("redraw") }); errors.Is(err, executor.ErrFull) {
		fmt.Println("the thread is behind, so this frame is dropped")
	}
	e.Close()
	// Output: redraw
}

func ExampleExecutor_Shutdown() {
	e, _ := executor.New()
	stuck := make(chan struct{})
	defer close(stuck)
	_ = e.Post(func() { <-stuck })
	future, _ := executor.Submit(context.Background(), e, func(context.Context) (int, error) { return 1, nil })

	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	fmt.Println(e.Shutdown(ctx))
	fmt.Println(future.Get())
	// Output:
	// context deadline exceeded
	// 0 executor: the executor is closed
}
