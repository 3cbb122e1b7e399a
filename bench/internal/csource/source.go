//go:build unix

// Package csource is C threads for the benchmark, which send messages or exchange audio through package
// stream or through an exported callback. A check that fails in C ends the process with the worker's error
// line.
package csource

/*
#include "source.h"
*/
import "C"

import (
	"time"
	"unsafe"

	_ "github.com/go-parker/parker/stream" // has parker_post and parker_read
)

// A Period is what an audio callback records, or plays.
type Period [C.SOURCE_PERIOD]byte

// A Stamp is the stamp_t of source.h.
type Stamp struct{ Thread, Number, Sent int64 }

// StampOf returns the beginning of a message or a period.
func StampOf(message []byte) *Stamp { return (*Stamp)(unsafe.Pointer(&message[:C.sizeof_stamp_t][0])) }

// The callbacks' work. Package variables spare them the lookup of a handle.
var (
	OnMessage func(message []byte)
	OnAudio   func(recorded, toPlay *Period) (accepted bool)
)

//export sourceMessage
func sourceMessage(message unsafe.Pointer, size C.size_t) {
	OnMessage(unsafe.Slice((*byte)(message), size))
}

//export sourceAudio
func sourceAudio(recorded, toPlay unsafe.Pointer) C.bool {
	return C.bool(OnAudio((*Period)(recorded), (*Period)(toPlay)))
}

// A Job is the job_t of source.h.
type Job struct {
	Port, Feed    uint64
	Thread, Size  int
	Audio         bool
	Length, Pause time.Duration
	MaxTimes      int
}

// Run does the job on a new C thread. It returns how many messages were accepted, and how long the first
// calls took.
func (j Job) Run() (accepted int64, times []int64) {
	times = make([]int64, j.MaxTimes)
	var timed C.size_t
	n := C.source_run(C.job_t{
		port: C.uint64_t(j.Port), feed: C.uint64_t(j.Feed), thread: C.int(j.Thread), size: C.size_t(j.Size),
		audio: C.bool(j.Audio), length: C.int64_t(j.Length), pause: C.int64_t(j.Pause), max_times: C.size_t(j.MaxTimes),
	}, (*C.int64_t)(unsafe.SliceData(times)), &timed)
	return int64(n), times[:timed]
}

// Clock reads the clock of [Stamp.Sent].
func Clock() int64 { return int64(C.source_clock()) }
