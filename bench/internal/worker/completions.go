//go:build unix

package worker

import (
	"context"
	"encoding/binary"
	"runtime"
	"runtime/cgo"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/bench/internal/cservice"
	"github.com/go-parker/parker/wake"
)

// A completionJob has t.Threads goroutines each ask a C thread and wait for the answer, again and again.
// If t.Inside is not 0, the thread pauses so long before each answer, and a sample is the delay from its
// call to the goroutine. Otherwise a sample is a whole request.
type completionJob struct {
	polls     bool               // the C thread never sleeps
	timesCall bool               // a sample is the C thread's own call
	bytes     bool               // each answer is answerBytes long
	load      func(*atomic.Bool) // runs on every P until told to stop
}

const answerBytes = 256

func init() {
	addKind("complete", completionJob{}.serve)
	addKind("complete-polled", completionJob{polls: true}.serve)
	addKind("complete-bytes", completionJob{bytes: true}.serve)
	addKind("complete-call", completionJob{timesCall: true}.serve)
	addKind("complete-call-gc", completionJob{timesCall: true, load: allocateHard}.serve)
	addKind("complete-busy", completionJob{load: computeHard}.serve)
}

// An asker makes one request at a time.
type asker struct {
	ask     func(question int64) int64
	release func()
}

var askers = map[string]func(cservice.Service) asker{
	"wake": func(s cservice.Service) asker {
		return asker{release: func() {}, ask: func(question int64) int64 {
			c, err := wake.NewCompletion()
			check(err)
			s.Submit(c.Token(), question)
			answer, err := c.Wait(context.Background())
			check(err)
			return answer
		}}
	},
	"handle": func(s cservice.Service) asker {
		return asker{release: func() {}, ask: func(question int64) int64 {
			answers := make(chan int64, 1)
			handle := cgo.NewHandle(answers)
			defer handle.Delete()
			s.Submit(uint64(handle), question)
			return <-answers
		}}
	},
	"handle-reused": func(s cservice.Service) asker {
		answers := make(chan int64, 1)
		handle := cgo.NewHandle(answers)
		return asker{release: handle.Delete, ask: func(question int64) int64 {
			s.Submit(uint64(handle), question)
			return <-answers
		}}
	},
}

var bytesAskers = map[string]func(cservice.Service) asker{
	"wake": func(s cservice.Service) asker {
		return asker{release: func() {}, ask: func(question int64) int64 {
			c, err := wake.NewCompletion()
			check(err)
			s.Submit(c.Token(), question)
			_, err = c.Wait(context.Background())
			check(err)
			return answerIn(c.Bytes())
		}}
	},
	"handle": func(s cservice.Service) asker {
		return asker{release: func() {}, ask: func(question int64) int64 {
			answers := make(chan []byte, 1)
			handle := cgo.NewHandle(answers)
			defer handle.Delete()
			s.Submit(uint64(handle), question)
			return answerIn(<-answers)
		}}
	},
	"handle-reused": func(s cservice.Service) asker {
		answers := make(chan []byte, 1)
		handle := cgo.NewHandle(answers)
		return asker{release: handle.Delete, ask: func(question int64) int64 {
			s.Submit(uint64(handle), question)
			return answerIn(<-answers)
		}}
	},
}

func answerIn(bytes []byte) int64 {
	if len(bytes) != answerBytes {
		fail("an answer had %d bytes", len(bytes))
	}
	return int64(binary.NativeEndian.Uint64(bytes))
}

func (j completionJob) serve(t trial) {
	var stop atomic.Bool
	var loads sync.WaitGroup
	defer loads.Wait()
	defer stop.Store(true)
	for i := 0; j.load != nil && i < runtime.GOMAXPROCS(0); i++ {
		loads.Go(func() { j.load(&stop) })
	}
	t.measure(func(p pass) outcome { return j.run(t, p) })
}

func (j completionJob) run(t trial, p pass) (o outcome) {
	settings := cservice.Settings{ByCallback: t.Contender != "wake", Polls: j.polls, Pause: t.wait(), Capacity: t.Threads}
	if j.timesCall {
		settings.MaxCallTimes = maxSamples
	}
	newAsker := askers[t.Contender]
	if j.bytes {
		settings.Bytes, newAsker = answerBytes, bytesAskers[t.Contender]
	}
	service := cservice.Start(settings)
	shares := make([]outcome, t.Threads)
	var stop atomic.Bool
	var all sync.WaitGroup
	start := now()
	for i := range shares {
		all.Go(func() {
			a := newAsker(service)
			defer a.release()
			shares[i] = a.repeat(t, p, int64(i)<<40, &stop)
		})
	}
	time.Sleep(p.length)
	stop.Store(true)
	all.Wait()
	o.nanos = now() - start

	for _, share := range shares {
		o.ops, o.samples = o.ops+share.ops, append(o.samples, share.samples...)
	}
	if callTimes := service.Stop(); j.timesCall {
		o.samples = callTimes
	}
	return o
}

func (a asker) repeat(t trial, p pass, firstQuestion int64, stop *atomic.Bool) (o outcome) {
	for ; o.ops == 0 || !stop.Load(); o.ops++ {
		if t.wait() != 0 {
			asked := cservice.Clock()
			answered := a.ask(0)
			o.samples = append(o.samples, cservice.Clock()-answered)
			if answered < asked {
				fail("%s gave the answer to an earlier request", t.Contender)
			}
			continue
		}
		sampled := p.sampled && len(o.samples) < maxSamples/t.Threads
		var asked int64
		if sampled {
			asked = now()
		}
		if question := firstQuestion + o.ops; a.ask(question) != question {
			fail("%s gave the answer to another request", t.Contender)
		}
		if sampled {
			o.samples = append(o.samples, now()-asked)
		}
	}
	return o
}

// allocateHard keeps a few megabytes live, so that the collector has marking to do.
func allocateHard(stop *atomic.Bool) {
	live := make([][]*int, 1<<14)
	for i := 0; !stop.Load(); i++ {
		live[i%len(live)] = make([]*int, 32)
	}
}

func computeHard(stop *atomic.Bool) {
	for !stop.Load() { //nolint:revive // being busy is the point
	}
}
