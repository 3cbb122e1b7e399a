// Tone plays a sine wave through C code that wants samples every millisecond, as an audio callback does.
package main

/*
#cgo CFLAGS: -I${SRCDIR}/../../stream
#include "parker_stream.h"
#include <unistd.h>

static int run_device(uint64_t feed) {
  float samples[48], last = -1;
  int cycles = 0;
  // The read never waits. A real device would play silence for the samples that it did not get.
  for (ptrdiff_t n; (n = parker_read(feed, samples, sizeof *samples, 48)) >= 0; usleep(1000))
    for (int i = 0; i < n; last = samples[i++])
      cycles += last < 0 && samples[i] >= 0;
  return cycles;
}
*/
import "C"

import (
	"context"
	"encoding/binary"
	"fmt"
	"log"
	"math"

	"github.com/go-parker/parker/stream"
)

func main() {
	feed, err := stream.NewFeed(4 * 2400) // 50 ms at 48 kHz
	check(err)
	heard := make(chan C.int)
	go func() { heard <- C.run_device(C.uint64_t(feed.Token())) }() // a real library has a thread of its own

	tone := make([]float32, 12000)
	for i := range tone {
		tone[i] = float32(math.Sin(2 * math.Pi * 440 * float64(i) / 48000))
	}
	check(binary.Write(feed, binary.NativeEndian, tone)) // waits for room
	check(feed.Drain(context.Background()))              // or Close would cut off the end
	feed.Close()
	fmt.Printf("played %d cycles of 440 Hz\n", <-heard)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
