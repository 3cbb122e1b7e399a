package main

const diagTest = diagSuite + " -run="

func init() {
	mutants = append(mutants, []mutant{
		{"diag-one-look", "diag/deadlock.go", "s.steady = s.steady && asleep && sleep == s.sleep", "_, _ = sleep, asleep", diagSuite},
		{"diag-keeps-hold-let-go", "diag/deadlock.go", "shared && lock.IsLetGoFor(s.blocker)", "shared && lock == nil", diagSuite},
		{"diag-timed-hides-lasting", "diag/deadlock.go", "[]bool{false, true}", "[]bool{true}", diagSuite},
		{"diag-heir-waits-for-itself", "diag/wait_graph.go", " && owner != v {", " {", diagSuite},
		{"diag-reader-waits-for-readers", "diag/wait_graph.go", "new(firstWriter)", "&holders", diagSuite},
		{"diag-queue-backwards", "locks/rw_lock_held.go", "slices.Reverse(queue)", "_ = slices.Clip(queue)", diagSuite},
		{"diag-dictionary-as-address", "diag/library_wait.go", " && !bytes.ContainsRune(s.receiver, '[')", "", diagSuite},
		{"diag-half-a-stack", "diag/traceback.go", `text = text[:max(0, bytes.LastIndex(text, []byte("\n\n")))]`, "", diagSuite},
		{"diag-buffer-kept", "diag/traceback.go", "defer free(buffer)", "", diagTest + "BuffersAreGivenBack"},
		{"diag-small-buffer-kept", "diag/traceback.go", "free(buffer)\n\t\tsize =", "size =", diagTest + "BuffersAreGivenBack"},
		{"diag-buffer-at-full-size", "diag/traceback.go", "runtime.NumGoroutine()+spare", "limit", diagTest + "BufferFollows"},
		{"diag-buffer-never-grows", "diag/traceback.go", "length < size || size == limit", "true", diagTest + "BufferGrows"},
		{"diag-no-smaller-buffer", "diag/traceback.go", "size, limit = size/2, size/2", "size = 0", diagTest + "ShortOfMemory"},
		{"diag-freeze-unbounded", "diag/traceback.go", "freeze.Bound()", "_ = freeze.Bound", diagTest + "BoundsTheFreeze"},
		{"diag-labels-of-1.26", "diag/traceback.go", `" labels:"`, `"\n"`, diagTest + "Headers"},
		{"diag-labels-of-1.27", "diag/traceback.go", `notes, []byte("]")`, `notes, []byte("]:")`, diagTest + "Headers"},
		{"diag-ancestors-frames", "diag/traceback.go", "[originating from", "[descended from", diagTest + "WhateverTheTracebackAdds"},
		{"diag-c-frames", "diag/traceback.go", `"pc=0x"`, `"\n"`, diagTest + "OwnGoFrames"},
		{"diag-signal-kept", "diag/signal.go", "signal.Stop(signals)", "signal.Ignore(sig)", diagTest + "CarryOn"},
		{"diag-signal-of-libc", "diag/signal_unix.go", "number <= 34", "number <= 33", diagTest + "EverySignal"},
		{"diag-ignored-signal-kills", "diag/signal.go", "if staysIgnored {", "if staysIgnored && false {", diagTest + "WasIgnored"},
		{"diag-wrapped-stream-kills", "diag/signal.go", "release := holdOffSIGPIPE()", "release := func() {}", diagTest + "DeadStream"},
		{"diag-stream-kills", "diag/signal.go", "w != os.Stderr", "w != nil", diagTest + "DeadStream"},
		{"diag-sigpipe-kept", "diag/signal.go", "signal.Stop(unread)", "", diagTest + "DeadStream"},
		{"diag-sigpipe-unignored", "diag/signal.go", "signal.Ignored(syscall.SIGPIPE)", "false", diagTest + "DeadStream"},
		{"diag-timeline-outlives-stop", "diag/recorder.go", "return r.ordered(), r.atStop", "_ = r.atStop", diagSuite},
		{"future-held-once-settled", "locks/future.go", " || f.result.Load() != nil {", " {", lockSuite},
		{"future-done-in-bubble", "locks/future.go", "unbubbled.Do(func() { ch = make(chan struct{}) })", "ch, _ = make(chan struct{}), unbubbled.Do", lockSuite},
	}...)
}
