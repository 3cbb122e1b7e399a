// Ticker records from a C thread that ticks every millisecond, as an audio callback does. The thread
// takes no lock and never enters Go: it puts each buffer in a ring, and notifies an Event.
package main

// #cgo CFLAGS: -I${SRCDIR}/../../wake
// #include "device.h"
import "C"

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"

	"github.com/go-parker/parker/wake"
)

func main() {
	log.SetFlags(0)
	buffers := flag.Int("buffers", 500, "how many to record")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	r, err := record(ctx, *buffers)
	stop()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("recorded %d buffers, %d samples, %d of them wrong\n", r.buffers, r.buffers*C.FRAMES, r.wrong)
	if dropped := r.ticks - r.buffers; dropped > 0 {
		log.Printf("the device dropped %d buffers while the ring was full", dropped)
	}
}

type recording struct{ buffers, ticks, wrong int }

// record stops early if ctx ends.
func record(ctx context.Context, buffers int) (r recording, err error) {
	filled, err := wake.NewEvent()
	if err != nil {
		return r, err
	}
	defer filled.Close()
	device, err := C.device_start(C.uint64_t(filled.Token()))
	if device == nil {
		return r, fmt.Errorf("cannot start the device: %w", err)
	}
	defer C.device_stop(device)

	var buffer C.buffer_t
	for r.buffers < buffers {
		select {
		case <-filled.C(): // notices do not add up, so take all that is there
			for r.buffers < buffers && C.device_take(device, &buffer) {
				r.add(&buffer)
			}
		case <-ctx.Done():
			return r, nil
		}
	}
	return r, nil
}

// add checks the buffer against the device's sawtooth.
func (r *recording) add(buffer *C.buffer_t) {
	tick := int(buffer.tick)
	for i, sample := range buffer.samples {
		if tick < r.ticks || int16(sample) != int16(tick*C.FRAMES+i) {
			r.wrong++
		}
	}
	r.buffers, r.ticks = r.buffers+1, tick+1
}
