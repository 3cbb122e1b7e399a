package parker_test

import (
	"context"
	"fmt"
	"log"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker"
)

func Example() {
	var ready atomic.Bool
	t, err := parker.Start(func() {
		for !ready.Load() { // a park may return for no reason, so always loop
			parker.Park(nil)
		}
		fmt.Println("woken")
	})
	if err != nil {
		log.Fatal(err)
	}
	ready.Store(true)
	parker.Unpark(t) // not lost, even if t has not parked yet
	t.Join()
	// Output: woken
}

func ExampleRun() {
	err := parker.Run(func() {
		fmt.Println(parker.Current().Name())
	}, parker.WithName("main"), parker.WithMode(parker.Adaptive))
	fmt.Println(err, parker.Current() == nil)
	// Output:
	// main
	// <nil> true
}

// Permits do not add up.
func ExampleUnpark() {
	_ = parker.Run(func() {
		parker.Unpark(parker.Current())
		parker.Unpark(parker.Current())
		fmt.Println(parker.Park(nil))
		fmt.Println(parker.ParkNanos(nil, time.Millisecond))
	})
	// Output:
	// Unparked
	// TimedOut
}

// With no time left, ParkNanos leaves the permit and ParkUntil takes it, as on the JVM.
func ExampleParkUntil() {
	_ = parker.Run(func() {
		parker.Unpark(parker.Current())
		fmt.Println(parker.ParkNanos(nil, 0))
		fmt.Println(parker.ParkUntil(nil, time.Now().Add(-time.Second)))
	})
	// Output:
	// TimedOut
	// Unparked
}

func ExampleParkContext() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	_ = parker.Run(func() {
		for ctx.Err() == nil {
			parker.ParkContext(ctx, nil)
		}
		fmt.Println(ctx.Err())
	})
	// Output: context deadline exceeded
}

func ExampleThread_Interrupt() {
	t, _ := parker.Start(func() {
		for !parker.ClearInterrupt() {
			parker.Park(nil)
		}
		fmt.Println("shutting down")
	})
	t.Interrupt()
	t.Join()
	fmt.Println(t.State())
	// Output:
	// shutting down
	// Terminated
}

func ExampleThread_Blocker() {
	t, _ := parker.Start(func() { parker.Park("the next job") })
	for t.State() != parker.Waiting {
		time.Sleep(time.Millisecond)
	}
	fmt.Println("waiting for", t.Blocker())
	parker.Unpark(t)
	t.Join()
	// Output: waiting for the next job
}

func ExampleSetMaxThreads() {
	defer parker.SetMaxThreads(parker.SetMaxThreads(0))
	_, err := parker.Start(func() {})
	fmt.Println(err)
	// Output: parker: too many bound threads: let some end, or raise parker.SetMaxThreads
}
