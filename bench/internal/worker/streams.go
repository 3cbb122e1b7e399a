//go:build unix

package worker

import (
	"bytes"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/go-parker/parker/bench/internal/csource"
	"github.com/go-parker/parker/stream"
)

func init() {
	addKind("port-64", messages[[64]byte])
	addKind("port-2k", messages[[2048]byte])
	addKind("port-audio-gc", audioUnderLoad)
}

// Every contender buffers this many messages, and this many periods to play.
const streamDepth, playbackDepth = 1024, 16

// A route takes messages from C threads to one goroutine.
type route struct {
	port    uint64
	receive func() []byte // nil at the end
	end     func()
}

// newRoute is for messages of type M, an array of bytes.
func newRoute[M any](t trial) route {
	var message M
	size := int(unsafe.Sizeof(message))
	switch t.Contender {
	case "port":
		return portRoute(size)
	case "chan-array":
		arrays := make(chan M, streamDepth)
		csource.OnMessage = func(m []byte) { arrays <- *(*M)(unsafe.Pointer(&m[0])) }
		return arrayRoute(arrays)
	}
	slices := make(chan []byte, streamDepth)
	csource.OnMessage = func(m []byte) { slices <- bytes.Clone(m) }
	if t.Contender == "chan-reused" {
		const each = streamDepth + 2 // one more is being filled, and one is being read
		buffers := make([]byte, t.Threads*each*size)
		csource.OnMessage = func(m []byte) {
			stamp := csource.StampOf(m)
			at := int(stamp.Thread*each+stamp.Number%each) * size
			slices <- append(buffers[at:at], m...)
		}
	}
	return route{receive: func() []byte { return <-slices }, end: func() { close(slices) }}
}

func portRoute(size int) route {
	port, err := stream.NewPort(streamDepth * size)
	check(err)
	buf := make([]byte, 0, size)
	return route{port.Token(), func() []byte {
		if message, err := port.Receive(context.Background(), buf); err == nil {
			return message
		}
		return nil
	}, port.Close}
}

func arrayRoute[M any](arrays chan M) route {
	var message M
	return route{end: func() { close(arrays) }, receive: func() []byte {
		var open bool
		if message, open = <-arrays; !open {
			return nil
		}
		return unsafe.Slice((*byte)(unsafe.Pointer(&message)), unsafe.Sizeof(message))
	}}
}

// messages has t.Threads C threads send as fast as they can, and a sample is one thread's call. If t.Inside
// is not 0, they pause so long before each, and a sample is the delay from the call to the goroutine.
func messages[M any](t trial) {
	t.measure(func(p pass) outcome {
		job := csource.Job{Size: int(unsafe.Sizeof(*new(M))), Length: p.length, Pause: t.wait()}
		if p.sampled {
			job.MaxTimes = maxSamples / t.Threads
		}
		return newRoute[M](t).carry(t, job)
	})
}

// carry counts only the messages that the goroutine has received.
func (r route) carry(t trial, job csource.Job) (o outcome) {
	job.Port = r.port
	accepted, times, received := make([]int64, t.Threads), make([][]int64, t.Threads), make([]int64, t.Threads)
	start := now()
	go func() {
		var threads sync.WaitGroup
		for thread := range t.Threads {
			own := job
			own.Thread = thread
			threads.Go(func() { accepted[thread], times[thread] = own.Run() })
		}
		threads.Wait()
		r.end()
	}()
	timesDelay := job.Pause != 0 && !job.Audio
	for message := r.receive(); message != nil; message = r.receive() {
		stamp := csource.StampOf(message)
		if len(message) != job.Size || stamp.Number != received[stamp.Thread] || !isBlank(message) {
			fail("%s lost, cut or repeated a message", t.Contender)
		}
		received[stamp.Thread]++
		if timesDelay && stamp.Sent != 0 {
			o.samples = append(o.samples, csource.Clock()-stamp.Sent)
		}
	}
	o.nanos = now() - start
	for thread, n := range received {
		if o.ops += n; n != accepted[thread] {
			fail("%s accepted %d messages and delivered %d", t.Contender, accepted[thread], n)
		}
		if !timesDelay {
			o.samples = append(o.samples, times[thread]...)
		}
	}
	return o
}

// isBlank looks at the end of each cache line of a message, as a goroutine that used the message would.
func isBlank(message []byte) bool {
	var bits byte
	for i := 63; i < len(message); i += 64 {
		bits |= message[i]
	}
	return bits == 0
}

// audioUnderLoad has one C thread record and play a period every t.Inside. A sample is its whole callback.
func audioUnderLoad(t trial) {
	var stop atomic.Bool
	var others sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		others.Go(func() { allocateHard(&stop) })
	}
	t.measure(func(p pass) outcome {
		job := csource.Job{Size: len(csource.Period{}), Audio: true, Length: p.length, Pause: t.wait(), MaxTimes: int(p.length/t.wait()) + 1}
		recording, play, stopPlaying := newDuplex(t, &job)
		defer stopPlaying()
		var period csource.Period
		playing := play(&period) // so that the first callback has something
		others.Go(func() {
			for ; playing; playing = play(&period) {
				csource.StampOf(period[:]).Number++
			}
		})
		return recording.carry(t, job)
	})
	stop.Store(true)
	others.Wait()
}

// newDuplex's callback does both directions in one call, allocates nothing, and waits for neither channel.
func newDuplex(t trial, job *csource.Job) (recording route, play func(*csource.Period) bool, stopPlaying func()) {
	if t.Contender == "port" {
		feed, err := stream.NewFeed(playbackDepth * job.Size)
		check(err)
		job.Feed = feed.Token()
		return portRoute(job.Size), func(p *csource.Period) bool { _, err := feed.Write(p[:]); return err == nil }, feed.Close
	}
	in, out, stopped := make(chan csource.Period, streamDepth), make(chan csource.Period, playbackDepth), make(chan struct{})
	csource.OnAudio = func(recorded, toPlay *csource.Period) bool {
		select {
		case *toPlay = <-out:
		default:
		}
		select {
		case in <- *recorded:
			return true
		default:
			return false
		}
	}
	return arrayRoute(in), func(p *csource.Period) bool {
		select {
		case out <- *p:
			return true
		case <-stopped:
			return false
		}
	}, func() { close(stopped) }
}
