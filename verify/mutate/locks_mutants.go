package main

func init() {
	const contexts = goTest + "-run=Cancel|Offer|Context|NobodyGivesUp ./locks"
	mutants = append(mutants, []mutant{
		{"permit-late-send", "internal/permit/permit.go", "if p.state.CompareAndSwap(onChannel, 0) {\n\t\treturn false", "if true {\n\t\treturn false", goTest + "./internal/permit"},
		{"permit-missed-on-the-way", "internal/permit/permit.go", "if !(*Permit)(p).claim(onCond) {", "if p.state.Store(onCond); false {", goTest + "./internal/permit"},
		{"permit-alarm-leaves-bubble", "internal/permit/alarm.go", "if !a.bubbled {", "if true {", goTest + "./native"},
		{"queue-sleep-despite-notice", "locks/wait_queue.go", "if n.status.CompareAndSwap(awake, sleeping) {", "if n.status.Store(sleeping); true {", lockSuite},
		{"queue-anyone-tries", "locks/wait_queue.go", "q.first.Load() == n && ", "", lockSuite},
		{"queue-cancel-keeps-wake-up", "locks/wait_queue.go", "if !acquired || n.status", "if n.status", lockSuite},
		{"queue-notice-not-passed", "locks/wait_queue.go", " || n.status.Load() == notified {", " {", lockSuite},
		{"queue-no-cascade", "locks/wait_queue.go", "n.shared && next != nil", "false && next != nil", lockSuite},
		{"queue-link-overwritten", "locks/wait_queue.go", ".CompareAndSwap(n, nil)", ".Store(nil)", lockSuite},
		{"queue-unlink-unguarded", "locks/wait_queue.go", "q.unlinking.Lock()", "", lockSuite},
		{"queue-notice-not-repeated", "locks/wait_queue.go", "n == wasAwake {", "n == wasAwake || true {", lockSuite},
		{"waiter-flag-kept", "internal/waiter/waiter.go", "w.thread.ClearInterrupt()", "", lockSuite},
		{"waiter-interrupt-dropped", "internal/waiter/waiter.go", "w.thread.Interrupt()", "", lockSuite},
		{"rw-reader-does-not-wake", "locks/rw_lock.go", "if state == 0 && l.first", "if state < 0 && l.first", lockSuite},
		{"rw-holder-gives-way", "locks/rw_lock.go", " && self.ReadHolds().Count(&l.entry) == 0 && ", " && ", lockSuite},
		{"future-interrupt-late", "locks/future.go", "if interrupt && f.running != nil {\n\t\tif f.running.thread != nil {\n\t\t\tf.running.thread", "if interrupt && f.running != nil {\n\t\tif f.running.thread != nil {\n\t\t\tdefer f.running.thread", lockSuite},
		{"opening-joined-late", "locks/opening.go", "if o.isOpen {", "if false {", contexts},
		{"once-two-winners", "locks/once.go", "o.state.CompareAndSwap(state, mine) {", "o.state.Swap(mine) != mine {", lockSuite},
		{"classic-no-second-look", "locks/classic/handoff_lock.go", "if l.locked {\n\t\tl.queue", "if true {\n\t\tl.queue", classic},
		{"classic-park-is-ownership", "locks/classic/sleeper.go", "for !done() {", "if !done() {", lockSuite},
		{"classic-guard-inverted", "locks/classic/handoff_lock.go", "*heir {\n\tl.guard.Lock()", "*heir {\n\tfor l.guard.TryLock() {\n\t}", classic},

		{"cancel-kept-after-try", "locks/waiting.go", "err == nil && limit.IsCanceled()", "false", contexts},
		{"cancel-not-given-back", "locks/waiting.go", "\t\tgiveBack()\n", "", contexts},
		{"cancel-hook-called", "locks/wait_queue.go", " && !limit.IsCanceled()", "", contexts},
		{"cancel-call-not-declined", "locks/gate.go", "g.decline(p)\n\t\t\treturn", "return", contexts},
		{"cancel-served-anyway", "locks/line.go", "!p.IsCanceled() {", "true {", contexts},
		{"cancel-passed-over-waits", "locks/line.go", "p.passedOver = true", "", contexts},
		{"cancel-missed-on-entry", "locks/hand_off.go", "h.mu.Lock(); limit.IsCanceled()", "h.mu.Lock(); false", contexts},
		{"cancel-taken-for-a-signal", "locks/condition_queue.go", "p.Watch(limit.Done())", "", contexts},
		{"cancel-barrier-trips", "locks/opening.go", "if p.IsCanceled() {", "if false {", contexts},
		{"cancel-after-commit-strands", "locks/opening.go", "p.Watch(nil)", "", contexts},
		{"cancel-latch-passes-all", "locks/latch.go", "if !n.IsCanceled() {", "if true {", contexts},
		{"cancel-latch-fails-all", "locks/latch.go", "n.inTime.Store(true)", "", contexts},
		{"context-error-trusted", "internal/waiter/limit.go", "return contexts.Err(l.ctx)", "_ = contexts.Err; return l.ctx.Err()", contexts},
		{"context-channel-not-pinned", "internal/waiter/limit.go", "return pinnedContext{l.ctx, l.done}", "return l.ctx", contexts},
		{"context-read-across-bubble", "internal/waiter/waiter.go", "!w.boundInBubble || bubble.Inside()", "true", contexts},
	}...)
}
