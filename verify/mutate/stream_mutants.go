package main

func init() {
	const c, race = "stream/parker_stream.c", goTest + "-race -run Ordered ./stream"
	test := func(name string) string { return goTest + "-run " + name + " ./stream" }
	mutants = append(mutants, []mutant{
		{"stream-no-generation", c, "(state & ~(uint64_t)STREAM_CALLS) == open", "state & kind", test("OtherNumbers")},
		{"stream-call-never-leaves", c, "ADD(&call->slot->state, -1);", "", test("FromEitherSide")},
		{"stream-no-notice", c, "parker_notify(sleeper);", ";", test("ABurst")},
		{"stream-reserve-is-a-store", c, "!REPLACE(&slot->tail, &tail, tail + span)", "RELEASE(&slot->tail, tail + span), 0", test("AStoppedPost")},
		{"stream-header-first", c, "copy_in(slot, at, data, size);", "RELEASE(&headers[at / STREAM_CELL], size + 1); copy_in(slot, at, data, size);", test("AStoppedPost")},
		{"stream-room-not-rechecked", c, "return end <= head + ring_size;", "return false;", test("APortIsAPlain")},
		{"stream-reads-overlap", c, "if (call.alone)", "if (1)", test("AHandlerMayRead")},
		{"stream-canceled-midway", c, "call->cancellation = defer_cancellation();", "call->cancellation = PTHREAD_CANCEL_DEFERRED;", test("ACanceledPost")},
		{"stream-pages-untouched", c, "memory[least(at, size - 1)] = 0;", ";", test("PageFaults")},
		{"stream-fork-ignored", c, "RELEASE(&chunk_count, 0);", "", test("Fork")},
		{"stream-freed-under-a-call", "stream/stream.go", "s.detached || !s.slot.isVacated()", "s.detached", test("BufferStays")},
		{"stream-never-freed-later", "stream/stream.go", "go s.detachLater()", "", test("BufferStays")},
		{"stream-close-is-silent", "stream/stream.go", "s.wakeNext()", "", test("ClosingAFeed")},
		{"stream-ring-leaks", "stream/stream.go", "cFree(ring)", "", test("MemoryIsFlat")},
		{"stream-token-reused", "stream/table.go", "lease{l.slot, next}", "l", test("OtherNumbers")},
		{"stream-ends-with-a-call-inside", "stream/port.go", "p.s.slot.isVacated() ||", "!p.s.slot.isOpen() ||", test("BufferStays")},
		{"stream-header-not-cleared", "stream/port.go", "s.headers[s.offset/cellSize] = 0", "", test("APortIsAPlain")},
		{"stream-ring-lacks-slack", "stream/port.go", "roomFor(capacity) + p.slack", "roomFor(capacity)", test("WithholdsRoom")},
		{"stream-withholds-too-much", "stream/port.go", "s.withheld > p.slack", "s.withheld > p.slack+cellSize", test("WithholdsRoom")},
		{"stream-room-given-twice", "stream/port.go", "s.withheld = 0", "", test("APortIsAPlain")},
		{"stream-next-not-woken", "stream/wait.go", "l.waiting--\n\t\ts.wakeNext()", "l.waiting--\n\t\ts.announce()", test("ADrainDoesNot")},
		{"stream-late-cancel-wins", "stream/wait.go", "found := ready()", "found := ready()\nif found {\nreturn nil\n}", test("EndedFirst")},
		{"stream-context-trusted", "stream/feed.go", "contexts.Err(ctx)", "func() error { _ = contexts.Err; return ctx.Err() }()", test("AQueuedWrite")},
		{"stream-turn-hides-cancel", "stream/feed.go", "return true, nil", "return false, nil", test("ForItsTurn")},
		{"stream-turn-in-a-bubble", "stream/feed.go", "unbubbled.Do(func() { f.turn = make(chan struct{}, 1) })", "_, f.turn = unbubbled.Do, make(chan struct{}, 1)", test("Bubbles")},
		{"stream-receive-no-race-edge", "stream/port.go", "orderWithC()\n\tfirst", "first", race},
		{"stream-write-no-race-edge", "stream/feed.go", "orderWithC()\n\ts.slot.tail", "s.slot.tail", race},
		{"stream-drain-no-race-edge", "stream/feed.go", "orderWithC()\n\treturn nil", "return nil", race},
	}...)
}
