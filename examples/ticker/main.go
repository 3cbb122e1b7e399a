// Ticker records from C code that has a buffer of samples every millisecond, as an audio callback does.
package main

/*
#cgo CFLAGS: -I${SRCDIR}/../../stream
#include "parker_stream.h"
#include <unistd.h>

static void run_device(uint64_t port) {
  for (int tick = 0, sample = 0; tick < 500; tick++, usleep(1000)) {
    uint8_t buffer[48];
    for (int i = 0; i < 48; i++)
      buffer[i] = sample++;                   // a sawtooth
    parker_post(port, buffer, sizeof buffer); // never waits: a full port counts it as dropped
  }
  parker_close_port(port);
}
*/
import "C"

import (
	"context"
	"fmt"
	"log"

	"github.com/go-parker/parker/stream"
)

func main() {
	port, err := stream.NewPort(64 << 10)
	if err != nil {
		log.Fatal(err)
	}
	defer port.Close()
	go C.run_device(C.uint64_t(port.Token())) // a real library has a thread of its own

	var buffer []byte
	var buffers, samples, wrong int
	for ; ; buffers++ {
		if buffer, err = port.Receive(context.Background(), buffer[:0]); err != nil {
			break // stream.ErrClosed, after the last buffer
		}
		for _, sample := range buffer {
			if sample != byte(samples) {
				wrong++
			}
			samples++
		}
	}
	fmt.Printf("recorded %d buffers, %d samples, %d of them wrong\n", buffers, samples, wrong)
}
