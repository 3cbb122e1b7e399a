package main

func init() {
	const c, platform, race = "wake/parker_wake.c", "wake/platform.h", goTest + "-race -run Ordered ./wake"
	short := func(tests string) string { return goTest + "-run " + tests + " ./wake" }
	long := func(tests string) string { return short(tests) + " -short=false" }
	mutants = append(mutants, []mutant{
		{"wake-no-generation", c, "(state & ~(uint64_t)WAKE_ARMED) == (place->generation | status)", "(state & 7) == status && place", short("OtherNumbers")},
		{"wake-no-ring", c, "if (state & WAKE_ARMED)", "if (0 && state)", short("EveryKind")},
		{"wake-always-rings", c, "sleep % 2 == 1 && ring_bell(LOAD(&table.bell)) == 0", "ring_bell(LOAD(&table.bell)) == 0 && sleep % 2 == 1", short("OneSystemCall")},
		{"wake-rung-before-write", c, "ring_bell(LOAD(&table.bell)) == 0)\n    REPLACE(&ready.sleep, &sleep, sleep + 1);", "REPLACE(&ready.sleep, &sleep, sleep + 1))\n    ring_bell(LOAD(&table.bell));", long("HoldsUpNobody")},
		{"wake-rings-a-later-sleep", c, "REPLACE(&ready.sleep, &sleep, sleep + 1);", "{ sleep = LOAD(&ready.sleep); REPLACE(&ready.sleep, &sleep, sleep + sleep % 2); }", long("HoldsUpNobody")},
		{"wake-merged-notice-trusts", c, "state | WAKE_NOTIFIED));\n", "state | WAKE_NOTIFIED));\n  if (is(state, place, WAKE_NOTIFIED))\n    return true;\n", long("SignalHandler")},
		{"wake-merged-notice-unordered", c, "      return false;\n  } while (!REPLACE(&place->slot->state, &state, state | WAKE_NOTIFIED));", "      return false;\n  } while (!is(state, place, WAKE_NOTIFIED) && !REPLACE(&place->slot->state, &state, state | WAKE_NOTIFIED));", "verify/sanitize/run thread"},
		{"wake-errno-lost", platform, "  errno = saved_errno;", "  (void)saved_errno;", "verify/sanitize/run undefined"},
		{"wake-cancellation-point", platform, "syscall(SYS_write, (long)bell", "write((int)bell", short("NoCancellationPoint")},
		{"wake-async-cancel", platform, "check(pthread_setcanceltype(PTHREAD_CANCEL_DEFERRED, &type));", "type = PTHREAD_CANCEL_DEFERRED;", long("Asynchronous")},
		{"wake-fork-keeps-tokens", c, "STORE(&table.chunk_count, 0);", "", short("Fork")},

		{"wake-bell-inherited", "wake/bell_eventfd.go", "unix.EFD_CLOEXEC", "0", short("Importing")},
		{"wake-eintr-fatal", "wake/bell_unix.go", " && !errors.Is(err, syscall.EINTR)", "", short("Signals")},
		{"wake-no-recheck", "wake/dispatcher.go", "!anyReady() && ", "", short("NoNoticeIsLost")},
		{"wake-freeze-unbounded", "wake/dispatcher.go", "freeze.Bound()", "_ = freeze.Bound", short("CannotFreeze")},
		{"wake-dispatcher-stays", "wake/dispatcher.go", "\t\tcRing()\n", "", short("Importing")},
		{"wake-dispatcher-in-bubble", "wake/dispatcher.go", "unbubbled.Do(func() { go dispatch() })", "_ = unbubbled.Do; go dispatch()", short("UsesFirst")},
		{"wake-channel-in-bubble", "wake/bubble.go", "unbubbled.Do(func() { ch = make(chan struct{}, 1) })", "_, ch = unbubbled.Do, make(chan struct{}, 1)", short("UsesFirst")},
		{"wake-token-keeps-room", "wake/event.go", "\te.room.close()\n", "", short("BeganBefore")},
		{"wake-no-race-edge", "wake/shared.go", "if raceEnabled {", "if false {", race},
		{"wake-slot-never-retires", "wake/table.go", "if !wornOut {", "if true {", short("Retires")},
		{"wake-unwatched-slots-leak", "wake/table.go", "\t\tcollectReady()\n", "", short("Flat")},
		{"wake-no-limit", "wake/table.go", "if table.live == MaxTokens {", "if false {", long("LimitOfTokens")},
		{"wake-no-look-after-arming", "wake/event.go", "e.lease.arm()\n\t\te.collectLocked()", "e.lease.arm()", short("FirstReceive")},
		{"wake-sleeper-kept-full", "wake/completion.go", "\t\t<-c.sleeper\n", "", short("LateResult")},
		{"wake-notices-add-up", "wake/event.go", "inSlot := e.takeNotice()", "inSlot := len(e.permit) == 0 && e.takeNotice()", short("AddUp")},
		{"wake-close-drops-notice", "wake/event.go", "e.lease.end() == notified", "e.lease.end() == done", short("PermitBeats")},
	}...)
}
