package main

func init() {
	const c, platform, race = "wake/parker_wake.c", "wake/platform.h", goTest + "-race -run Ordered ./wake"
	short := func(tests string) string { return goTest + "-run " + tests + " ./wake" }
	long := func(tests string) string { return short(tests) + " -short=false" }
	mutants = append(mutants, []mutant{
		{"wake-no-generation", c, "(state & ~(uint64_t)FLAGS) == (place->generation | status)", "(state & 7) == status && place", short("OtherNumbers")},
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
		{"wake-loser-is-silent", c, "if (is(state, place, WAKE_DONE))", "if (0)", short("PassesItOn")},
		{"wake-loser-keeps-copy", c, "if (!won)", "if (0)", "verify/sanitize/run address"},
		{"wake-any-size", c, "if (size > WAKE_MAX_BYTES)", "if (0)", short("TooManyBytes")},
		{"wake-no-memory-is-silent", c, "NULL, WAKE_NO_MEMORY)", "NULL, 0)", short("NoMemory")},
		{"wake-null-is-copied", c, "data == NULL || ", "", short("NoBytes")},

		{"wake-copy-never-freed", "wake/shared.go", "C.free(unsafe.Pointer(header))", "C.free(nil)", short("LeaveNoMemory")},
		{"wake-same-tokens", "wake/shared.go", "rand.Uint64() ^ uint64(uintptr(unsafe.Pointer(shared)))", "rand.Uint64()&0 ^ 0x9e3779b97f4a7c15", short("DifferentTokens")},
		{"wake-go-loser-is-silent", "wake/completion.go", "c.collectLocked() // the winner", "// the winner", short("PassesItOn")},
		{"wake-result-from-nowhere", "wake/completion.go", "0, contexts.Err(ctx)", "0, func() error { _ = contexts.Err; return ctx.Err() }()", short("WithoutAnError")},
		{"wake-cancel-takes-permit", "wake/event.go", "\t\treturn contexts.Err(ctx)", "\t\tif try() {\n\t\t\treturn err\n\t\t}\n\t\treturn contexts.Err(ctx)", short("CameFirst")},
		{"wake-bell-takes-stdin", "wake/bell_unix.go", "fd > 2", "fd >= 0", short("Daemon")},
		{"wake-forgotten-slots-lost", "wake/lease.go", "freed.Store(true)", "", short("FoundAgain")},
		{"wake-bell-inherited", "wake/bell_eventfd.go", "unix.EFD_CLOEXEC", "0", short("Importing")},
		{"wake-eintr-fatal", "wake/bell_unix.go", " && !errors.Is(err, syscall.EINTR)", "", short("Signals")},
		{"wake-no-recheck", "wake/dispatcher.go", "!anyReady() && ", "", short("SleepOnANotice")},
		{"wake-freeze-unbounded", "wake/dispatcher.go", "freeze.Bound()", "_ = freeze.Bound", short("CannotFreeze")},
		{"wake-dispatcher-stays", "wake/dispatcher.go", "\t\tcRing()\n", "", short("Importing")},
		{"wake-dispatcher-in-bubble", "wake/dispatcher.go", "unbubbled.Do(func() { go dispatch() })", "_ = unbubbled.Do; go dispatch()", short("UsesFirst")},
		{"wake-channel-in-bubble", "wake/bubble.go", "unbubbled.Do(func() { ch = make(chan struct{}, 1) })", "_, ch = unbubbled.Do, make(chan struct{}, 1)", short("UsesFirst")},
		{"wake-token-keeps-room", "wake/event.go", "\te.room.close()\n", "", short("BeganBefore")},
		{"wake-no-race-edge", "wake/shared.go", "if raceEnabled {", "if false {", race},
		{"wake-slot-never-retires", "wake/lease.go", " || state == lastGeneration", "", short("Retires")},
		{"wake-unwatched-slots-leak", "wake/lease.go", "\t\tcollectReady()\n", "", short("TableToFill")},
		{"wake-no-limit", "wake/table.go", "limit := MaxTokens + ", "limit := MaxTokens + 1 + ", long("LimitOfTokens")},
		{"wake-no-look-after-arming", "wake/event.go", "e.lease.arm()\n\t\te.collectLocked()", "e.lease.arm()", short("FirstReceive")},
		{"wake-sleeper-kept-full", "wake/completion.go", "\t\t<-lent\n", "", short("GivesUpLate")},
		{"wake-withdraws-next-sleeper", "wake/completion.go", "\t\t<-lent\n", "\t\t<-lent\n\t\tc.lease.sleeper = nil\n", short("GivesUpLate")},
		{"wake-sleeper-outlives-lease", "wake/lease.go", "l.owner, l.sleeper = nil, nil", "l.owner = nil", short("GivesUpLate")},
		{"wake-notices-add-up", "wake/event.go", "inSlot := e.takeNotice()", "inSlot := len(e.permit) == 0 && e.takeNotice()", short("AddUp")},
		{"wake-close-drops-notice", "wake/event.go", "e.lease.end() == notified", "e.lease.end() == done", short("PermitBeats")},
	}...)
}
