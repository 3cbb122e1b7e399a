package main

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
		{"diag-buffer-kept", "diag/traceback.go", "defer free()", "_ = free", diagSuite},
		{"diag-signal-kept", "diag/signal.go", "signal.Stop(signals)", "signal.Ignore(sig)", diagSuite},
		{"diag-timeline-outlives-stop", "diag/recorder.go", "return r.ordered(), r.atStop", "_ = r.atStop", diagSuite},
		{"future-held-once-settled", "locks/future.go", " || f.result.Load() != nil {", " {", lockSuite},
		{"future-done-in-bubble", "locks/future.go", "unbubbled.Do(func() { ch = make(chan struct{}) })", "ch, _ = make(chan struct{}), unbubbled.Do", lockSuite},
	}...)
}
