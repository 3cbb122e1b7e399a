package executor

import "time"

// WaitingForRoom counts the calls of Submit that wait.
func (e *Executor) WaitingForRoom() int {
	e.queue.mu.Lock()
	defer e.queue.mu.Unlock()
	return e.queue.needPlace.length
}

// PlacesTaken is what Submit holds against QueueLimit.
func (e *Executor) PlacesTaken() int {
	e.queue.mu.Lock()
	defer e.queue.mu.Unlock()
	return e.queue.places
}

// IsAsleep reports whether the thread has stopped polling.
func (e *Executor) IsAsleep() bool { return e.queue.inbox.Load() == asleep }

// OnMainThread is the check that Main makes.
var OnMainThread = onMainThread

// ExpireOldest is the end of a submitted call's context, stopped just before it settles the Future.
func (e *Executor) ExpireOldest(err error) bool {
	e.queue.mu.Lock()
	e.queue.collect()
	oldest := e.queue.ready.first
	e.queue.mu.Unlock()
	return e.queue.expire(oldest, err)
}

// RemindAfter sets how long a batch may keep calls waiting before the wake-up is repeated.
func (e *Executor) RemindAfter(period time.Duration) { e.hook.period = period }

// HookIsRetired reports whether Host has stopped letting goroutines into wake.
func (e *Executor) HookIsRetired() bool { return e.hook.users.Load() >= retired }
