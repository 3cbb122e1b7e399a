package worker

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/executor"
)

func init() {
	addKind("call", callTogether)
	addKind("call-beside-work", callBesideWork)
	addKind("call-least-served", callTogether)
	addKind("sparse-call", callSeldom)
}

// A callee is a thread that runs other goroutines' functions.
type callee struct {
	do    func(fn func())
	close func()
}

var callees = map[string]func() callee{"executor": executorCallee, "locked-channel": channelCallee}

func executorCallee() callee {
	e, err := executor.New()
	check(err)
	return callee{func(fn func()) { check(e.Do(context.Background(), fn)) }, e.Close}
}

// A mailbox is the usual recipe at its fastest: it has room for every caller, allocates nothing, and
// handles no context, panic or nested call.
type mailbox struct {
	letters chan letter
	replies sync.Pool
}

type letter struct {
	fn    func()
	reply chan struct{}
}

func newMailbox() *mailbox {
	return &mailbox{make(chan letter, executor.QueueLimit), sync.Pool{New: func() any { return make(chan struct{}, 1) }}}
}

func (m *mailbox) send(fn func()) (reply chan struct{}) {
	reply = m.replies.Get().(chan struct{})
	m.letters <- letter{fn, reply}
	return reply
}

func (m *mailbox) await(reply chan struct{}) {
	<-reply
	m.replies.Put(reply)
}

func (l letter) answer() {
	l.fn()
	l.reply <- struct{}{}
}

func channelCallee() callee {
	m := newMailbox()
	var server sync.WaitGroup
	server.Go(func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		for l := range m.letters {
			l.answer()
		}
	})
	return callee{func(fn func()) { m.await(m.send(fn)) }, func() { close(m.letters); server.Wait() }}
}

func stayBusy(nanos int) {
	if nanos > 0 {
		for end := now() + int64(nanos); now() < end; {
			continue
		}
	}
}

const callsPerClockRead = 256

// callUntil makes calls of fn, with pause nanoseconds of work after each, until stop is set.
//
// It sets stop itself once that is overdue. On one P a caller and a channel's server can hand
// the P back and forth for a minute, while the goroutine that is to set it waits behind the other callers.
func (c callee) callUntil(stop *atomic.Bool, overdue int64, fn func(), pause int, sampled bool) (calls int64, samples []int64) {
	for ; calls == 0 || !stop.Load(); calls++ {
		if sampled {
			asked := now()
			c.do(fn)
			if samples = append(samples, now()-asked); len(samples) == maxSamples {
				stop.Store(true)
			}
		} else {
			c.do(fn)
		}
		if stayBusy(pause); calls%callsPerClockRead == 0 && now() >= overdue {
			stop.Store(true)
		}
	}
	return calls, samples
}

// callTogether has t.Threads goroutines make calls that take t.Inside nanoseconds, t.Outside apart.
func callTogether(t trial) {
	c := callees[t.Contender]()
	defer c.close()
	stop, ran, length := alone[atomic.Bool](), alone[int64](), t.Inside
	fn := func() {
		*ran++
		stayBusy(length)
	}
	t.measure(func(p pass) (o outcome) {
		var callers sync.WaitGroup
		var totals sync.Mutex
		var each []int64
		*ran = 0
		stop.Store(false)
		start := now()
		for range t.Threads {
			callers.Go(func() {
				calls, samples := c.callUntil(stop, start+2*int64(p.length), fn, t.Outside, p.sampled)
				totals.Lock()
				defer totals.Unlock()
				o.ops, o.samples = o.ops+calls, append(o.samples, samples...)
				each = append(each, calls)
			})
		}
		time.Sleep(p.length)
		stop.Store(true)
		callers.Wait()
		o.nanos = now() - start
		checkRan(*ran, o.ops)
		if t.Kind == "call-least-served" {
			o.ops = slices.Min(each)
		}
		return o
	})
}

// callBesideWork is callTogether beside a goroutine that uses up every time slice that it gets.
func callBesideWork(t trial) {
	stop := alone[atomic.Bool]()
	defer stop.Store(true)
	go func() {
		for !stop.Load() {
			continue
		}
	}()
	callTogether(t)
}

// callSeldom sleeps for t.Inside nanoseconds before each call.
func callSeldom(t trial) {
	c := callees[t.Contender]()
	defer c.close()
	var ran int64
	fn := func() { ran++ }
	t.measure(func(p pass) outcome {
		ran = 0
		o := sum(p, func() int64 {
			time.Sleep(t.wait())
			asked := now()
			c.do(fn)
			return now() - asked
		})
		checkRan(ran, o.ops)
		return o
	})
}

func checkRan(ran, returned int64) {
	if ran != returned {
		fail("%d calls ran, but %d returned", ran, returned)
	}
}
