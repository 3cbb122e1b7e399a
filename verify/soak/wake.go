//go:build linux

package main

// #cgo CFLAGS: -I${SRCDIR}/../../wake
// #include "parker_wake.h"
import "C"

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/go-parker/parker/wake"
)

func init() { drills = append(drills, drillCompletions, drillEvents) }

var (
	resultCameLate = newRace("results came after their wait had given up")
	goBeatC        = newRace("completions were won by Go")
	cBeatGo        = newRace("completions that Go tried were won by C")
	noticesMerged  = newRace("notices merged")
)

// bytesOf gives bytes to the results that are odd.
func bytesOf(result int64) []byte {
	if result%2 == 0 {
		return nil
	}
	return bytes.Repeat([]byte{byte(result >> 8)}, 1+int(uint64(result)>>54))
}

func completeInC(token uint64, result int64) bool {
	if data := bytesOf(result); data != nil {
		return bool(C.parker_complete_bytes(C.uint64_t(token), C.int64_t(result), unsafe.Pointer(&data[0]), C.size_t(len(data))))
	}
	return bool(C.parker_complete(C.uint64_t(token), C.int64_t(result)))
}

func notifyInC(token uint64) bool { return bool(C.parker_notify(C.uint64_t(token))) }

// drillCompletions has C answer every request with its token, and Go some with the token's complement.
// Each must have one winner, and reach its caller or its clean-up once.
func drillCompletions(r *rand.Rand) {
	const requestsEach = 40
	callers := 1 + r.IntN(8)
	requests := make(chan uint64, callers)
	var wins atomic.Int64
	answer := func() {
		for token := range requests {
			if completeInC(token, int64(token)) {
				wins.Add(1)
			}
			require(!completeInC(token, 0) && !notifyInC(token), "a used token was accepted")
		}
	}
	joins := []func(){startCThread(answer), startCThread(answer)}

	var delivered sync.WaitGroup // which panics at a second delivery
	delivered.Add(callers * requestsEach)
	for range callers {
		go func(r *rand.Rand) {
			for range requestsEach {
				requestCompletion(r, requests, &wins, delivered.Done)
			}
		}(rand.New(rand.NewPCG(r.Uint64(), 0)))
	}
	delivered.Wait()
	close(requests)
	for _, join := range joins {
		join()
	}
	require(wins.Load() == int64(callers*requestsEach), "%d completions had %d winners", callers*requestsEach, wins.Load())
}

func requestCompletion(r *rand.Rand, requests chan<- uint64, wins *atomic.Int64, delivered func()) {
	c, err := wake.NewCompletion()
	check(err)
	want := int64(c.Token())
	wantBytes := bytesOf(want)
	requests <- c.Token()
	ctx, cancel := context.Background(), func() {}
	switch r.IntN(4) {
	case 0:
		time.Sleep(time.Duration(r.IntN(2)))
		won := c.Complete(^want)
		count(goBeatC, won)
		count(cBeatGo, !won)
		if won {
			want, wantBytes = ^want, nil
			wins.Add(1)
		}
	case 1:
		ctx, cancel = context.WithTimeout(ctx, time.Duration(r.IntN(20_000)))
	case 2:
		<-c.Done()
	}
	defer cancel()
	deliver := func(result int64) {
		require(result == want, "%v should have %d", c, want)
		require(bytes.Equal(c.Bytes(), wantBytes), "%v has the wrong bytes", c)
		delivered()
	}
	result, err := c.Wait(ctx)
	count(resultCameLate, err != nil)
	if err != nil {
		c.AfterDone(deliver)
	} else {
		deliver(result)
	}
}

// drillEvents has two C threads count up to a total, of which only a notice can tell the waiter. They
// then go on notifying until it has closed the event.
func drillEvents(r *rand.Rand) {
	e, err := wake.NewEvent()
	check(err)
	each := 1 + r.Int64N(200)
	var sent atomic.Int64
	seenAll := make(chan struct{})
	produce := func() {
		for range each {
			sent.Add(1)
			notifyInC(e.Token())
		}
		<-seenAll
		for notifyInC(e.Token()) {
			time.Sleep(time.Microsecond)
		}
	}
	joins := []func(){startCThread(produce), startCThread(produce)}

	var wakeUps int64
	for seen := int64(0); seen < 2*each; seen = sent.Load() {
		if r.IntN(2) == 0 {
			<-e.C()
		} else {
			check(e.Wait(context.Background()))
		}
		wakeUps++
	}
	require(wakeUps <= 2*each, "%d notices gave %d permits", 2*each, wakeUps)
	count(noticesMerged, wakeUps < 2*each)
	close(seenAll)
	e.Close()
	for _, join := range joins {
		join()
	}
	<-e.C() // the last permit, if there is one
	require(errors.Is(e.Wait(context.Background()), wake.ErrClosed), "%v is not closed", e)
}
