// Workerpool runs jobs on a pool of C threads, which hand their results to Go without entering the
// Go runtime, and then shuts the pool down by interrupt.
package main

/*
#include <stdlib.h>
#include "worker.h"

static bool header_is_current(void) { return PARKER_HEADER_IS_CURRENT(); }
*/
import "C"

import (
	"fmt"
	"log"
	"unsafe"

	"github.com/go-parker/parker"
)

type worker struct {
	c      *C.worker_t
	thread *parker.Thread
	limit  int // of the job it has; 0 while idle
}

func startWorker(name string) (*worker, error) {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	c, err := C.worker_start(text)
	if c == nil {
		return nil, fmt.Errorf("cannot start %s: %w", name, err)
	}
	return &worker{c: c, thread: parker.FromC(unsafe.Pointer(C.worker_parker(c)))}, nil
}

// countPrimes keeps the pool busy until it has the number of primes below each limit.
func countPrimes(pool []*worker, limits []int) map[int]int {
	counts := map[int]int{}
	for {
		busy := false
		for _, w := range pool {
			var primes C.int
			if C.worker_collect(w.c, &primes) {
				counts[w.limit], w.limit = int(primes), 0
			}
			if w.limit == 0 && len(limits) > 0 {
				w.limit, limits = limits[0], limits[1:]
				C.worker_assign(w.c, C.int(w.limit))
			}
			busy = busy || w.limit != 0
		}
		if !busy {
			return counts
		}
		// A worker that finished after the loop looked at it has left a permit, so this returns.
		parker.Park(nil)
	}
}

func run() {
	var pool []*worker
	for i := range 3 {
		w, err := startWorker(fmt.Sprint("worker-", i))
		if err != nil {
			log.Fatal(err)
		}
		pool = append(pool, w)
	}

	limits := []int{10, 100, 1000, 10_000, 100_000}
	counts := countPrimes(pool, limits)
	for _, limit := range limits {
		fmt.Println(counts[limit], "primes below", limit)
	}

	for _, w := range pool {
		w.thread.Interrupt()
		C.worker_join(w.c)
		fmt.Println(w.thread.Name(), "is", w.thread.State())
	}
}

func main() {
	if !C.header_is_current() {
		log.Fatal("parker.h is stale: copy it again from the module github.com/go-parker/parker")
	}
	if err := parker.Run(run, parker.WithName("collector")); err != nil {
		log.Fatal(err)
	}
}
