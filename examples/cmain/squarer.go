// Cmain is a Go library for the C program in host/main.c, which links it as a c-archive or as a
// c-shared library. Once the squarer is started, the two wake each other through parker.h alone.
package main

import "C"

import (
	"fmt"
	"log"
	"sync/atomic"
	"unsafe"

	"github.com/go-parker/parker"
)

// mailbox is mailbox_t in host/main.c.
type mailbox struct {
	question atomic.Int64 // not 0 while the squarer owes an answer
	answer   atomic.Int64
}

var squarer *parker.Thread

// StartSquarer starts a thread that answers the questions that the calling thread puts in the
// mailbox. It returns that thread's parker_t*, valid until StopSquarer, or NULL on failure.
//
//export StartSquarer
func StartSquarer(box unsafe.Pointer) unsafe.Pointer {
	client := parker.Current()
	if client == nil {
		log.Print("StartSquarer: the calling thread has no Parker: call parker_attach first")
		return nil
	}
	fmt.Println("Go was called by", client.Name())
	var err error
	if squarer, err = parker.Start(func() { serve((*mailbox)(box), client) }); err != nil {
		log.Print("StartSquarer: ", err)
	}
	return squarer.CPointer()
}

func serve(box *mailbox, client *parker.Thread) {
	for parker.Park(nil) != parker.Interrupted {
		if n := box.question.Load(); n != 0 {
			box.answer.Store(n * n)
			box.question.Store(0)
			parker.Unpark(client)
		}
	}
}

// StopSquarer ends the thread, which then no longer uses the mailbox.
//
//export StopSquarer
func StopSquarer() {
	squarer.Interrupt()
	squarer.Join()
	fmt.Println("the squarer is", squarer.State())
}

func main() {} // both build modes require it, and neither runs it
