package executor

import (
	"sync"

	"github.com/go-parker/parker/internal/thread"
)

// The thread has one interrupt flag, and calls can run inside one another: by RunQueued, or by a Future's
// Run. A scope is a stretch of work that has the flag to itself.
type scope struct {
	outer *scope
	owed  bool // an interrupt, which it gets when it is the innermost scope
	hit   bool // by a Cancel, whose permit may be there although the flag was cleared
}

// scopes is the thread's stack of them. The mutex keeps a Cancel from landing in the wrong one.
type scopes struct {
	mu        sync.Mutex
	innermost *scope
}

// within calls fn in s, and then gives the thread back the flag that it had.
func (all *scopes) within(self *thread.Record, s *scope, fn func()) {
	defer all.leave(self, s, all.enter(self, s))
	fn()
}

func (all *scopes) enter(self *thread.Record, s *scope) (hadFlag bool) {
	all.mu.Lock()
	defer all.mu.Unlock()
	if hadFlag = self.IsInterrupted(); hadFlag {
		forgetInterrupt(self)
	}
	s.outer, all.innermost = all.innermost, s
	s.collect(self)
	return hadFlag
}

func (all *scopes) leave(self *thread.Record, s *scope, hadFlag bool) {
	all.mu.Lock()
	defer all.mu.Unlock()
	if s.hit || self.IsInterrupted() {
		forgetInterrupt(self)
	}
	if hadFlag {
		self.Interrupt()
	}
	if all.innermost, s.outer = s.outer, nil; all.innermost != nil {
		all.innermost.collect(self)
	}
}

// interrupt is for any goroutine. It reaches s now, or when s next has the flag, or never.
func (all *scopes) interrupt(target *thread.Record, s *scope) {
	all.mu.Lock()
	defer all.mu.Unlock()
	if s.owed = true; all.innermost == s {
		s.collect(target)
	}
}

func (s *scope) collect(target *thread.Record) {
	if s.owed {
		s.owed, s.hit = false, true
		target.Interrupt()
	}
}

// forgetInterrupt clears the flag and the permit that came with it. A permit is otherwise left alone,
// since it may be meant for a call that is about to park.
func forgetInterrupt(self *thread.Record) {
	self.ClearInterrupt()
	self.Words().Permit.Store(0)
}
