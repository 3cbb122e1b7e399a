//go:build unix

package cpeer

// #include "cpeer.h"
import "C"

import (
	"sync/atomic"
	"unsafe"

	"github.com/go-parker/parker"
)

// The Go end of the round trips: each answers a C thread's requests until the last.

func (p Pass) startClient(link *C.link_t) <-chan Outcome {
	outcome := make(chan Outcome, 1)
	link.gap = C.int64_t(p.Gap)
	go func() {
		undo := p.PinClient()
		o := p.run(func(pass *C.pass_t) { C.client_run(link, pass) })
		undo()
		outcome <- o
	}()
	return outcome
}

// ThroughParker answers on the calling thread, which must be bound.
func ThroughParker(p Pass, mode parker.Mode) (Outcome, error) {
	link := &C.link_t{route: C.BY_PARKER, mode: C.parker_mode_t(mode), server: (*C.parker_t)(parker.Current().CPointer())}
	request, reply := (*atomic.Int64)(unsafe.Pointer(&link.request)), (*atomic.Int64)(unsafe.Pointer(&link.reply))
	outcome := p.startClient(link)
	var client *parker.Thread
	for seen := int64(0); seen != C.LAST_REQUEST; {
		parker.Park(nil)
		if next := request.Swap(0); next != 0 {
			if client == nil {
				client = parker.FromC(unsafe.Pointer(link.client))
				C.parker_release(link.client)
			}
			seen = next
			reply.Store(next)
			parker.Unpark(client)
		}
	}
	return <-outcome, nil
}

var requests, replies = make(chan int64, 1), make(chan int64, 1)

//export answerRequest
func answerRequest(request C.int64_t) C.int64_t {
	requests <- int64(request)
	return C.int64_t(<-replies)
}

// ThroughCallback answers an exported function over channels.
func ThroughCallback(p Pass) (Outcome, error) {
	outcome := p.startClient(&C.link_t{route: C.BY_CALLBACK})
	for request := int64(0); request != C.LAST_REQUEST; {
		request = <-requests
		replies <- request
	}
	return <-outcome, nil
}

//export echoRequest
func echoRequest(request C.int64_t) C.int64_t { return request }

// ThroughBareCallback answers inside an exported function, on the C thread itself. No goroutine wakes.
func ThroughBareCallback(p Pass) (Outcome, error) {
	return <-p.startClient(&C.link_t{route: C.BY_BARE_CALLBACK}), nil
}
