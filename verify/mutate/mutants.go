package main

const (
	goTest    = "go test -trimpath -count=1 -failfast -short -vet=off -timeout=60s "
	core      = goTest + "."
	coreRace  = goTest + "-race ."
	lockSuite = goTest + "./locks"
	classic   = goTest + "./locks/classic"
	diagSuite = goTest + "./diag"
	embedding = goTest + "./verify/embedtest"
	schedules = "verify/schedules/run --no-traces"
)

var mutants = []mutant{
	{"c-no-recheck", "parker.c", "if (take_permit(p)) {\n", "if (0) {\n", schedules},
	{"c-no-consume", "parker.c", "outcome.took_permit = take_permit(p);", "outcome.took_permit = atomic_load(&p->permit);", schedules},
	{"c-plain-clear", "parker.c", "return atomic_exchange(&p->permit, 0) != 0;", "bool had = atomic_load(&p->permit); atomic_store(&p->permit, 0); return had;", schedules},
	{"c-wrong-condvar", "parker.c", "&p->cur_index, deadline->index,", "&p->cur_index, REL_INDEX,", schedules},
	{"c-no-signal", "parker.c", "if (!had_permit && index", "if (had_permit && index", schedules},
	{"c-no-interrupt-check", "parker.c", "if (atomic_load(&p->interrupted))\n    return (outcome_t)", "if (0)\n    return (outcome_t)", schedules},
	{"c-flag-after-permit", "parker.c", "atomic_store(&p->interrupted, 1);\n  parker_unpark(p);", "parker_unpark(p);\n  atomic_store(&p->interrupted, 1);", schedules},
	{"c-no-announce", "parker.c", "atomic_store(&p->may_sleep, 1);", "", schedules},
	{"c-exact-may-not-sleep", "parker.c", "&p->may_sleep, mode == PARKER_EXACT", "&p->may_sleep, 0", schedules},
	{"c-cancel-keeps-mutex", "parker.c", "pthread_cleanup_push(abandon_wait, p);", "pthread_cleanup_push((void (*)(void *))(void (*)(void))parker_version, p); (void)abandon_wait;", schedules},
	{"c-no-cancel-recheck", "parker.c", "else if (atomic_load(&p->canceled))", "else if (0)", core},
	{"c-detach-not-announced", "binding_impl.h", "if (entry->watched) {", "if (0) {", embedding},
	{"c-slot-kept", "binding_impl.h", "set_current(NULL);\n  set_current_slot(PARKER_SLOT_NONE);", "set_current(NULL);", core},

	{"go-exchange-is-load", "internal/thread/park.go", "Permit.Swap(0) != 0 {\n\t\treturn r.foundPermit(blocker)\n\t}\n\treturn", "Permit.Load() != 0 {\n\t\treturn r.foundPermit(blocker)\n\t}\n\treturn", core},
	{"go-sleeper-not-woken", "internal/thread/park.go", "w.MaySleep.Load() != 0", "false", core},
	{"go-cancel-does-not-wake", "internal/thread/park.go", "binding.WakeSleeper(r.words)\n\tr.canceling.Unlock()", "r.canceling.Unlock()", core},
	{"go-cancel-not-awaited", "internal/thread/park.go", "if !stop() {\n\t\tr.canceling.Lock()", "if !stop() {\n\t\tr.canceling.TryLock()", goTest + "./internal/thread"},
	{"go-cancel-not-cleared", "internal/thread/park.go", "Lock()\n\t\tr.words.Canceled.Store(0)", "Lock()", core},
	{"go-context-trusted", "internal/thread/park.go", "ctx = contexts.Steady(ctx)", "_ = contexts.Steady", core},
	{"go-no-race-edge", "internal/thread/park.go", "r.race.tookPermit()", "", coreRace},
	{"go-place-not-returned", "start.go", "unreserveThread()\n\tt.record().Terminate()", "t.record().Terminate()", core},
	{"go-place-returned-early", "start.go", "t.record().Trim()", "unreserveThread()\n\tdefer boundThreads.Add(1)", core},
	{"go-main-thread-taken", "start.go", "if !cOnFirstThread() {", "if true {", core},
	{"go-freeze-unbounded", "binding.go", "freeze.Bound()", "_ = freeze.Bound", core},
	{"go-watcher-freeze-unbounded", "registry.go", "freeze.Bound()", "_ = freeze.Bound", embedding},
	{"freeze-no-backstop", "internal/freeze/freeze.go", "t.backstop.Reset(2 * period)", "", goTest + "./internal/freeze"},
	{"freeze-never-expires", "internal/freeze/freeze.go", "t.expiry.Reset(period)", "", goTest + "./internal/freeze"},
	{"freeze-always-renews", "internal/freeze/freeze.go", "if !covered.Load() {", "if true {", goTest + "./internal/freeze"},
	{"freeze-in-a-bubble", "internal/freeze/freeze.go", "unbubbled.Do(renew)", "_ = unbubbled.Do; renew()", goTest + "./internal/freeze"},
	{"go-watcher-ends-early", "registry.go", "watching = registry.watched > 0", "watching = false", embedding},
}
