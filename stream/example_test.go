package stream_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/go-parker/parker/stream"
	"github.com/go-parker/parker/stream/internal/caller"
)

// An example cannot use cgo, so these stand in for the C calls of the same names. The programs in
// examples/ticker and examples/tone show both sides.

func parkerPost(port uint64, message string) int { return caller.Post(port, []byte(message)).Make() }
func parkerClosePort(port uint64)                { caller.ClosePort(port).Make() }

func parkerRead(feed uint64, items []byte, size, count uint) int {
	return caller.Read(feed, items, size, count).Make()
}

func ExamplePort() {
	port, err := stream.NewPort(4096)
	if err != nil {
		log.Fatal(err)
	}
	defer port.Close()

	go func(token uint64) { // what a C thread does
		parkerPost(token, "key down")
		parkerPost(token, "key up")
		parkerClosePort(token)
	}(port.Token())

	var message []byte
	for {
		if message, err = port.Receive(context.Background(), message[:0]); err != nil {
			break
		}
		fmt.Println(string(message))
	}
	fmt.Println(errors.Is(err, stream.ErrClosed))
	// Output:
	// key down
	// key up
	// true
}

func ExamplePort_Dropped() {
	port, err := stream.NewPort(16)
	if err != nil {
		log.Fatal(err)
	}
	defer port.Close()

	parkerPost(port.Token(), "exactly 16 bytes")
	parkerPost(port.Token(), "no room") // PARKER_FULL
	fmt.Println(port.Dropped())
	// Output: 1
}

func ExamplePort_Close() {
	port, err := stream.NewPort(4096)
	if err != nil {
		log.Fatal(err)
	}
	parkerPost(port.Token(), "in time")
	port.Close()
	parkerPost(port.Token(), "too late") // PARKER_CLOSED

	for range 2 {
		message, err := port.Receive(context.Background(), nil)
		fmt.Printf("%q %v\n", message, err)
	}
	// Output:
	// "in time" <nil>
	// "" stream: closed
}

func ExampleFeed() {
	feed, err := stream.NewFeed(4096)
	if err != nil {
		log.Fatal(err)
	}
	defer feed.Close()
	fmt.Fprint(feed, "LLRRllrrLL") // two frames of four bytes, and half of a third

	frames := make([]byte, 3*4)
	n := parkerRead(feed.Token(), frames, 4, 3) // what a C thread does
	fmt.Printf("%d frames, %s, %d underrun\n", n, frames[:n*4], feed.Underruns())
	// Output: 2 frames, LLRRllrr, 1 underrun
}

func ExampleFeed_WriteContext() {
	feed, err := stream.NewFeed(4)
	if err != nil {
		log.Fatal(err)
	}
	defer feed.Close()

	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	fmt.Println(feed.WriteContext(ctx, []byte("nobody reads this")))
	// Output: 4 context deadline exceeded
}

func ExampleFeed_Drain() {
	feed, err := stream.NewFeed(4096)
	if err != nil {
		log.Fatal(err)
	}
	defer feed.Close() // which would discard what C has not read
	fmt.Fprint(feed, "the last samples")

	go parkerRead(feed.Token(), make([]byte, 16), 1, 16) // what a C thread does
	fmt.Println(feed.Drain(context.Background()))
	// Output: <nil>
}
