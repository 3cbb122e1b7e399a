package wake_test

import (
	"context"
	"fmt"
	"log"
	"sync"
	"time"

	"github.com/go-parker/parker/wake"
	"github.com/go-parker/parker/wake/internal/producer"
)

// These stand for C functions that keep a token, and later pass it to parker_complete or parker_notify.
func startSquaring(token uint64, n int64) { go producer.OnThread(producer.Complete(token, n*n)) }
func startDevice(token uint64)            { go producer.OnThread(producer.Notify(token)) }

// This one passes the token to parker_complete_bytes.
func startReading(token uint64, size uint) {
	go producer.OnThread(producer.CompleteBytes(token, 0, size))
}

func ExampleCompletion_Bytes() {
	c, err := wake.NewCompletion()
	if err != nil {
		log.Fatal(err)
	}
	startReading(c.Token(), 4)
	if _, err := c.Wait(context.Background()); err != nil {
		log.Fatal(err) // there is nothing to free, even if the bytes come later
	}
	fmt.Printf("% x\n", c.Bytes())
	// Output: 00 01 02 03
}

func ExampleCompletion() {
	c, err := wake.NewCompletion()
	if err != nil {
		log.Fatal(err)
	}
	startSquaring(c.Token(), 12)
	fmt.Println(c.Wait(context.Background()))
	// Output: 144 <nil>
}

func ExampleCompletion_Done() {
	c, err := wake.NewCompletion()
	if err != nil {
		log.Fatal(err)
	}
	startSquaring(c.Token(), 3)
	select {
	case <-c.Done():
		fmt.Println(c.Wait(context.Background()))
	case <-time.After(time.Minute):
		fmt.Println("no answer")
	}
	// Output: 9 <nil>
}

// Complete means that C never will, as when it has refused the request.
func ExampleCompletion_Complete() {
	c, err := wake.NewCompletion()
	if err != nil {
		log.Fatal(err)
	}
	const refused = -1
	fmt.Println(c.Complete(refused), c.Complete(0))
	fmt.Println(c.Wait(context.Background()))
	// Output:
	// true false
	// -1 <nil>
}

// A caller that gives up must leave C's buffer alone until C has finished with it.
func ExampleCompletion_AfterDone() {
	c, err := wake.NewCompletion()
	if err != nil {
		log.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	freed := make(chan int64)
	if _, err := c.Wait(ctx); err != nil {
		fmt.Println(err)
		c.AfterDone(func(result int64) { freed <- result }) // the place for C.free
	}
	startSquaring(c.Token(), 5)
	fmt.Println("freed after the late result", <-freed)
	// Output:
	// context canceled
	// freed after the late result 25
}

// A client's Close ends its waits by their context. If it called Complete instead, the clean-up would run
// while C is still working.
func ExampleCompletion_AfterDone_close() {
	open, closeClient := context.WithCancel(context.Background())
	var inC sync.WaitGroup // the requests that C has not finished
	request := func(ctx context.Context, c *wake.Completion) error {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(open, cancel)()
		inC.Add(1)
		defer c.AfterDone(func(int64) { inC.Done() }) // the place for C.free
		_, err := c.Wait(ctx)
		return err
	}

	c, err := wake.NewCompletion()
	if err != nil {
		log.Fatal(err)
	}
	go closeClient()
	fmt.Println(request(context.Background(), c))
	startSquaring(c.Token(), 5) // C finishes late
	inC.Wait()
	fmt.Println("C has finished with every request")
	// Output:
	// context canceled
	// C has finished with every request
}

func ExampleEvent() {
	e, err := wake.NewEvent()
	if err != nil {
		log.Fatal(err)
	}
	startDevice(e.Token())
	fmt.Println(e.Wait(context.Background()))
	e.Close()
	fmt.Println(e.Wait(context.Background()))
	// Output:
	// <nil>
	// wake: the event is closed
}

func ExampleEvent_C() {
	e, err := wake.NewEvent()
	if err != nil {
		log.Fatal(err)
	}
	defer e.Close()
	startDevice(e.Token())
	select {
	case <-e.C():
		fmt.Println("the device has data")
	case <-time.After(time.Minute):
		fmt.Println("the device is silent")
	}
	// Output: the device has data
}

func ExampleEvent_Notify() {
	e, err := wake.NewEvent()
	if err != nil {
		log.Fatal(err)
	}
	defer e.Close()
	e.Notify()
	e.Notify()
	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	fmt.Println(e.Wait(ctx))
	fmt.Println(e.Wait(ctx))
	// Output:
	// <nil>
	// context deadline exceeded
}
