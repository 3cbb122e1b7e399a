package main

// Mutex, RWMutex, the conditions and the queues.
func init() {
	const lockRace = goTest + "-race -run LastUser|RaceDetector ./locks"
	const queuedBeforeRun = goTest + "-run QueuedBeforeTheyRun ./locks"
	mutants = append(mutants, []mutant{
		{"gate-release-ignores-waiters", "locks/gate.go", "case state&mustWake != 0 &&", "case false &&", lockSuite},
		{"gate-giving-up-does-not-advance", "locks/gate.go", "g.advance(0)\n\treturn called", "g.mu.Unlock()\n\treturn called", lockSuite},
		{"gate-never-promises", "locks/gate.go", "flagIf(first.claim.starving, promised)", "0", lockSuite},
		{"gate-readers-overtake", "locks/gate.go", "return writerWaits", "return 0", lockSuite},
		{"gate-touched-after-release", "locks/mutex.go", "func (m *Mutex) Unlock() {", "func (m *Mutex) Unlock() {\n\tdefer func() { flagIf(m.fair, 0) }()", lockRace},
		{"gate-reader-seen-by-race", "locks/read_edges_race.go", "{ runtime.RaceDisable() }", "{ runtime.RaceDisable(); runtime.RaceEnable() }", lockRace},
		{"gate-promise-not-passed-on", "locks/gate.go", "p.claim.starving && next != nil", "false && next != nil", lockSuite},
		{"gate-ahead-is-not-woken", "locks/condition_mutex.go", "called.wake()", "_ = called", goTest + "-run WakesBeforeTheUnlock ./locks"},
		{"gate-joins-past-ahead", "locks/gate.go", "g.lineUp()\n\tg.waiters.pushBack(p)", "g.waiters.pushBack(p)", queuedBeforeRun},
		{"gate-ahead-is-not-counted", "locks/gate.go", "g.lineUp()\n\treturn g.waiters.length", "return g.waiters.length", queuedBeforeRun},
		{"gate-ahead-of-a-fair-lock", "locks/condition_mutex.go", " && !m.fair", "", queuedBeforeRun},
		{"gate-ahead-loses-its-place", "locks/gate.go", "g.lineUp()\n\tg.called--", "g.called--", goTest + "-run WakesBeforeTheUnlock ./locks"},
		{"gate-ahead-shown-early", "locks/condition_mutex.go", "called.add(p)\n\t\tm.ahead.Store(p)", "m.ahead.Store(p)\n\t\tcalled.add(p)", lockRace},
		{"gate-two-ahead", "locks/condition_mutex.go", " && m.ahead.Load() == nil", "", queuedBeforeRun},
		{"gate-booking-is-reused", "locks/condition_mutex.go", "m.mu.Unlock()\n\t\tpanic", "m.mu.Unlock()\n\t\tp.free()\n\t\tpanic", goTest + "-run LeavesNothingForLater ./locks"},
		{"spin-mutex-unlock-drops-wanted", "internal/spin/mutex.go", "m.state.And(^uint32(locked))", "m.state.Store(0)", goTest + "-run StalledHolder ./internal/spin"},
		{"line-withdraws-the-served", "locks/line.go", "if p.line != l {\n\t\treturn false", "if p.line != l {\n\t\treturn true", lockSuite},
		{"hand-off-wake-not-awaited", "locks/line.go", "p.Patiently(blocker).Wait()", "", lockSuite},
		{"queue-putter-not-admitted", "locks/blocking_queue.go", "for putter := q.admitPutter(); putter != nil;", "for putter := (*place)(nil); putter != nil;", lockSuite},
		{"queue-close-not-told", "locks/hand_off.go", "p.ended = true", "", lockSuite},
		{"condition-joins-late", "locks/condition_queue.go", "c.mu.Lock()\n\tc.waiters.pushBack(p) // first, so that no signal can come in between\n\tc.mu.Unlock()\n\tc.lock.releaseAll(holds)", "c.lock.releaseAll(holds)\n\tc.mu.Lock()\n\tc.waiters.pushBack(p)\n\tc.mu.Unlock()", lockSuite},
		{"condition-release-race", "locks/condition_queue.go", "c.lock.queue().wakeFirst()", "", lockSuite},
	}...)
}
