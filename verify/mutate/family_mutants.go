package main

func init() {
	const (
		barrier, barrierSuite = "locks/cyclic_barrier.go", goTest + "-run=Barrier ./locks"
		phaser, phaserSuite   = "locks/phaser.go", goTest + "-run=Phaser ./locks"
		stamped, stampedSuite = "locks/stamped_lock.go", goTest + "-run=Stamped ./locks"
		stampedRace           = goTest + "-race -run=Stamped ./locks"
		histories             = goTest + "-run=(Barrier|Phaser|StampedLock)Histories ./verify"
	)
	mutants = append(mutants, []mutant{
		{"barrier-breaks-silently", barrier, "r.waiters.open()\n", "", barrierSuite},
		{"barrier-breaks-too-late", barrier, "state != roundActing && ", "", barrierSuite},
		{"barrier-reads-current-round", barrier, "if round.state.Load() == roundBroken {", "if b.IsBroken() {", barrierSuite},
		{"barrier-drops-interrupt", barrier, "p.Overrule(err)", "", barrierSuite},
		{"barrier-forgets-reset", barrier, "round.resetAsked = true", "", barrierSuite},
		{"barrier-trips-on-panic", barrier, "outcome := int32(roundBroken)", "outcome := int32(roundTripped)", barrierSuite},
		{"barrier-skips-action-wait", barrier, "p.Patiently(b).Wait()", "", barrierSuite},

		{"phaser-registers-in-hook", phaser, "case p.advancing:", "case false:", phaserSuite},
		{"phaser-forgets-termination", phaser, "case p.phase != phase:", "case false:", phaserSuite},
		{"phaser-terminates-silently", phaser, "called := p.enter(terminatedIn(p.phase))", "p.enter(terminatedIn(p.phase))\nvar called roll", phaserSuite},
		{"phaser-reads-current-phase", phaser, "return end.next, nil", "return p.Phase(), nil", phaserSuite},

		{"stamped-downgrades-silently", stamped, "\tl.wakeFirst()\n\treturn true", "if readers == 0 { l.wakeFirst() }\nreturn true", stampedSuite},
		{"stamped-last-reader-silent", stamped, "dropped && state&stampReaders == 1", "false", stampedSuite},
		{"stamped-spills-blindly", stamped, "case l.state.Load() != full:", "case false:", stampedSuite},
		{"stamped-reader-overtakes", stamped, "if overtaking {", "if false {", stampedSuite},
		{"stamped-valid-until-unlock", "locks/stamp.go", "== stampOf(state).bits", "|stampWriting == stampOf(state).bits|stampWriting", stampedSuite},
		{"stamped-readers-ordered", "locks/stamped_race.go", "runtime.RaceDisable()\n\tdefer runtime.RaceEnable()", "", stampedRace},
		{"stamped-upgrade-unordered", stamped, "stampWriting):\n\t\tl.followReaders()", "stampWriting):", stampedRace},

		{"barrier-index-counts-up", barrier, "return index, nil", "return b.parties - 1 - index, nil", histories},
		{"phaser-timeout-advances", phaser, "p, limit); err != nil {\n\t\treturn phase,", "p, limit); err != nil {\n\t\treturn phase + 1,", histories},
		{"stamped-always-valid", stamped, "return stamp.hasVersionOf(l.state.Load())", "return true", histories},
	}...)
}
