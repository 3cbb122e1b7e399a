package main

func init() {
	mutants = append(mutants, []mutant{
		{"permit-late-send", "internal/permit/permit.go", "if p.state.CompareAndSwap(onChannel, 0) {\n\t\treturn false", "if true {\n\t\treturn false", goTest + "./internal/permit"},
		{"permit-missed-on-the-way", "internal/permit/permit.go", "if !(*Permit)(p).claim(onCond) {", "if p.state.Store(onCond); false {", goTest + "./internal/permit"},
		{"permit-alarm-leaves-bubble", "internal/permit/alarm.go", "if !a.bubbled {", "if true {", goTest + "./native"},
		{"queue-sleep-despite-notice", "locks/wait_queue.go", "if n.status.CompareAndSwap(awake, sleeping) {", "if n.status.Store(sleeping); true {", lockSuite},
		{"queue-anyone-tries", "locks/wait_queue.go", "q.first.Load() == n && (r.try", "(r.try", lockSuite},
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
		{"stack-sweeps-the-live", "locks/waiter_stack.go", "if entry.gone.Load() && link", "if link", lockSuite},
		{"once-two-winners", "locks/once.go", "o.state.CompareAndSwap(state, mine) {", "o.state.Swap(mine) != mine {", lockSuite},
		{"classic-no-second-look", "locks/classic/handoff_lock.go", "if l.locked {\n\t\tl.queue", "if true {\n\t\tl.queue", classic},
		{"classic-park-is-ownership", "locks/classic/sleeper.go", "for !done() {", "if !done() {", lockSuite},
		{"classic-guard-inverted", "locks/classic/handoff_lock.go", "*heir {\n\tl.guard.Lock()", "*heir {\n\tfor l.guard.TryLock() {\n\t}", classic},
	}...)
}
