package main

func init() {
	for _, m := range []struct{ name, file, old, new, tests string }{
		{"nested-call-is-queued", "do.go", "if nested {", "if nested && false {", "Nested"},
		{"thread-not-woken", "executor.go", "e.queue.wakeUp.Give()", "", "CloseWakes"},
		{"flag-not-checked", "do.go", "self != nil && self.ClearInterrupt()", "false", "BoundCaller"},
		{"expired-call-runs", "serve.go", "case c.hasExpired():", "case false:", "NeverBegins"},
		{"flag-reaches-next", "serve.go", "if self.IsInterrupted() {", "if false {", "NoInterrupt"},
		{"goexit-strands-queue", "serve.go", "runListeners(func() { c.fail(ErrClosed) })", "", "GoexitCloses"},
		{"leaves-running-call", "sleep.go", "if e.queue.withdraw(c) {", "if e.queue.withdraw(c) || true {", "HasBegunIs"},
		{"bound-leaves-call", "sleep.go", "!ignored && e.queue.withdraw(c)", "!ignored && (e.queue.withdraw(c) || true)", "HasBegunIs"},
		{"interrupt-is-lost", "sleep.go", "c.waiter.Overrule(err); ", "", "BoundCaller"},
		{"wait-not-shown", "sleep.go", "c.waiter.WaitsFor((*heldExecutor)(e))", "", "Deadlock"},
		{"channel-of-a-bubble", "sleep.go", "unbubbled.Do(func() { c.woken = make(chan role, 1) })", "_, c.woken = unbubbled.Do, make(chan role, 1)", "Bubble"},
		{"nil-error-for-no-call", "sleep.go", "return contexts.Err(ctx)", "return ctx.Err()", "WithoutAnError"},
		{"inbox-before-ready", "queue.go", "q.ready.first == nil && isCall(", "isCall(", "Overtake"},
		{"sleeps-on-ready-calls", "queue.go", "if q.ready.first != nil {", "if false {", "StaysAwake"},
		{"close-leaves-sleeper", "queue.go", "return top == asleep", "return false", "CloseWakes"},
		{"close-drops-inbox", "queue.go", "\tif isCall(top) {", "\tif false {", "StaysAwake"},
		{"close-strands-submit", "queue.go", "q.needPlace.failAll(ErrClosed)", "", "CloseRuns"},
		{"place-is-lost", "queue.go", " && !newest.hasPlace", "", "Post"},
		{"extra-call-holds-place", "submit.go", "return e.queue.reserve(nil), nil", "return e.queue.reserve(nil) || true, nil", "PastTheLimit"},
		{"room-goes-to-the-dead", "room.go", "if !ticket.hasExpired() {", "if true {", "RoomGoes"},
		{"canceled-future-stays", "submit.go", "stop()\n\t\te.queue.withdraw(c)", "stop()", "WithdrawnFuture"},
		{"followers-not-woken", "relay.go", "c.woken <- follower", "", "TheLeader"},
		{"shutdown-leaves-queue", "close.go", "\t\tfailRefused(e.queue.refuseAll())", "", "Shutdown"},
		{"permit-reaches-next", "interrupts.go", "s.hit || ", "", "CancelReaches"},
		{"cancel-hits-inner-call", "interrupts.go", "all.innermost == s {", "true {", "Outer"},
		{"outer-flag-is-lost", "interrupts.go", "if hadFlag {", "if false {", "Outer"},
		{"outer-cancel-is-lost", "interrupts.go", "all.innermost.collect(self)", "", "Outer"},
		{"thread-not-pinned", "executor.go", "\tpin.Run(life)", "\t_ = pin.Run\n\truntime.LockOSThread()\n\tlife()", "Unlocks"},
		{"no-wake-before-batch", "host.go", "queued > 1 || !open", "!open", "AnyDepth"},
		{"modal-misses-close", "host.go", "queued > 1 || !open", "queued > 1", "CloseReaches"},
		{"no-wake-after-batch", "host.go", "hosted && queued > 0", "false", "ACallThatSwallows"},
		{"no-reminder", "hook.go", "queued > 0 || isClosed", "queued < 0 || isClosed", "ABatchThat"},
		{"close-not-repeated", "host.go", "e.hook.setReminder()", "", "OwnDialog"},
		{"own-do-not-repeated", "do.go", "e.hook.repeat()", "", "OwnDo"},
		{"scopes-not-shared", "executor.go", "e.scopes = outer.(*scopes)", "_ = outer", "ThatItHosts"},
		{"reset-job-forgotten", "submit.go", "e.enqueue(c); err != nil {\n\t\t\t\tj.fail", "error(nil); err != nil {\n\t\t\t\tj.fail", "RunAndReset"},
		{"hook-not-awaited", "hook.go", "h.lastLeft.Take()", "", "Outlasts"},
		{"hook-called-late", "hook.go", "users < retired;", "true;", "IsNotCalled"},
		{"broken-hook-strands", "hook.go", "h.executor.queue.end(h.err())", "", "HookThatFails"},
	} {
		check := goTest + "-run=^Test.*" + m.tests + " ./executor" // the examples have no watchdog
		mutants = append(mutants, mutant{"exec-" + m.name, "executor/" + m.file, m.old, m.new, check})
	}
}
