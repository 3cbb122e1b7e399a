package diag_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"os"
	"syscall"
	"time"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/diag"
	"github.com/go-parker/parker/locks"
)

func ExampleFindDeadlocks() {
	var left, right locks.ReentrantLock
	bothHoldOne := locks.NewCountDownLatch(2)
	dine := func(name string, first, second *locks.ReentrantLock) (leave func()) {
		t, _ := parker.Start(func() {
			first.Lock()
			bothHoldOne.CountDown()
			bothHoldOne.Await()
			_ = second.LockContext(context.Background())
		}, parker.WithName(name))
		return func() { t.Interrupt(); t.Join() }
	}
	defer dine("A", &left, &right)()
	defer dine("B", &right, &left)()

	deadlocks := diag.FindDeadlocks()
	for ; len(deadlocks) == 0; deadlocks = diag.FindDeadlocks() {
		time.Sleep(time.Millisecond)
	}
	for _, wait := range deadlocks[0].Waits {
		fmt.Println(wait.Thread.Name, "waits for a", wait.For.Type, "of", wait.Owner.Name)
	}
	// Output:
	// A waits for a *locks.ReentrantLock of B
	// B waits for a *locks.ReentrantLock of A
}

func ExampleSnapshot() {
	if err := diag.Snapshot().WriteText(os.Stderr); err != nil {
		log.Fatal(err)
	}
}

func ExampleDumpOnSignal() {
	stop, err := diag.DumpOnSignal(syscall.SIGQUIT, os.Stderr) // Ctrl-\ or kill -QUIT
	if err != nil {
		log.Print(err) // as on Windows, which has no such signal
		return
	}
	defer stop()
	// Output:
}

func ExampleGoroutineGroup() {
	start := locks.NewCountDownLatch(1)
	defer start.CountDown()
	for range 3 {
		go start.Await()
	}
	groups := diag.Snapshot().Goroutines
	for ; len(groups) == 0 || groups[0].Count < 3; groups = diag.Snapshot().Goroutines {
		time.Sleep(time.Millisecond)
	}
	fmt.Println(groups[0].Count, "in", groups[0].Call)
	// Output: 3 in locks.(*CountDownLatch).Await
}

func ExampleHandler() {
	private := http.NewServeMux()
	private.Handle("/debug/threads", diag.Handler())
}

func ExampleStartRecorder() {
	recorder, err := diag.StartRecorder(0, 1000)
	if err != nil {
		log.Fatal(err)
	}
	_ = parker.Run(func() { parker.ParkNanos("the next job", time.Millisecond) })
	recorder.Stop()
	for _, e := range recorder.Events() {
		fmt.Printf("%v: %v, %s\n", e.Blocker, e.Reason, e.Branch)
	}
	// Output: "the next job" (a string): TimedOut, waited on the relative condvar
}
