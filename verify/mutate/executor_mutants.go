package main

const executorSuite = goTest + "-run=^Test ./executor" // the examples have no watchdog

func init() {
	for _, m := range []struct{ name, file, old, new string }{
		{"nested-call-is-queued", "do.go", "if nested {", "if nested && false {"},
		{"thread-not-woken", "do.go", "e.queue.wakeUp.Give()", ""},
		{"flag-not-checked", "do.go", "self != nil && self.ClearInterrupt()", "false"},
		{"expired-call-runs", "serve.go", "case c.hasExpired():", "case false:"},
		{"flag-reaches-next", "serve.go", "if self.IsInterrupted() {", "if false {"},
		{"permit-reaches-next", "serve.go", "if c.job.future.IsCanceled() {", "if false {"},
		{"goexit-strands-queue", "serve.go", "runListeners(func() { c.fail(ErrClosed) })", ""},
		{"leaves-running-call", "sleep.go", "if e.queue.withdraw(c) {", "if e.queue.withdraw(c) || true {"},
		{"bound-leaves-call", "sleep.go", "err == nil || e.queue.withdraw(c)", "err == nil || e.queue.withdraw(c) || true"},
		{"interrupt-is-lost", "sleep.go", "c.waiter.Overrule(err)", ""},
		{"wait-not-shown", "sleep.go", "c.waiter.WaitsFor((*heldExecutor)(e))", ""},
		{"channel-of-a-bubble", "sleep.go", "unbubbled.Do(func() { c.woken = make(chan bool, 1) })", "_, c.woken = unbubbled.Do, make(chan bool, 1)"},
		{"inbox-before-ready", "queue.go", "q.ready.first == nil && isCall(", "isCall("},
		{"sleeps-on-ready-calls", "queue.go", "if q.ready.first != nil {", "if false {"},
		{"close-leaves-sleeper", "queue.go", "q.wakeUp.Give()", ""},
		{"close-drops-inbox", "queue.go", "q.appendOldestFirst(top)", ""},
		{"close-strands-submit", "queue.go", "q.needPlace.failAll(ErrClosed)", ""},
		{"place-is-lost", "queue.go", "newest.next == nil && newest.job == nil", "newest.next == nil"},
		{"place-past-the-limit", "queue.go", " && q.places <= QueueLimit", ""},
		{"canceled-future-stays", "submit.go", "stop()\n\t\te.queue.withdraw(c)", "stop()"},
	} {
		mutants = append(mutants, mutant{"exec-" + m.name, "executor/" + m.file, m.old, m.new, executorSuite})
	}
}
