package races

// The words for each trace. They have to be read again whenever a trace changes.
var catalog = []Race{
	{
		Name: "exchange-hit", Summary: "The unpark comes first, and step 1 finds the permit.",
		Why: "the permit remembers an unpark that found nobody waiting, and the park takes it without touching the mutex.",
	},
	{
		Name: "trylock-failed", Summary: "The waker holds the mutex, so step 5 gives up.",
		Why: "whoever holds the mutex is waking the owner, so the owner returns and does not sleep. The waker's permit is left for the next park, which returns at once.",
	},
	{
		Name: "recheck-hit", Summary: "An unpark falls between the exchange and the mutex.",
		Why: "the waker saw cur_index at -1 and sent no signal, but it set the permit under the mutex, and the owner looks again under that mutex before it sleeps.",
	},
	{
		Name: "unpark-wakes", Summary: "The owner sleeps first, and the signal wakes it.",
		Why: "the owner holds the mutex from its recheck until it sleeps, so a waker that comes after the recheck finds cur_index set, and signals that condvar.",
	},
	{
		Name: "late-signal", Summary: "The signal of an earlier unpark hits the next park.",
		Why: "the first park took the permit, so the unpark has done its work. Its signal only makes the second park return for no reason, which is why callers loop.",
	},
	{
		Name: "timeout", Summary: "A timed wait runs out with no unpark.",
		Why: "step 8 looks for a permit under the mutex, and an unpark after that leaves its permit for the next park.",
	},
	{
		Name: "timeout-absorbs-unpark", Summary: "An unpark comes just as the wait times out.",
		Why: "the signal finds no sleeper, but the owner is returning anyway and takes the permit at step 8, so its caller sees what the waker wrote.",
	},
	{
		Name: "spurious-wake-up", Summary: "The condvar wakes the owner for no reason.",
		Why: "the park returns without a permit, and the caller's loop tests its condition and parks again. An unpark in between leaves its permit.",
	},
	{
		Name: "interrupt-pending", Summary: "An interrupt falls between steps 1 and 2.",
		Why: "step 2 sees the flag, and the owner does not sleep. Had the flag come later, its permit would have ended the park. Here the permit is left over.",
	},
	{
		Name: "waker-frees", Summary: "The owner wakes and exits before the signal is sent.",
		Why: "the owner took the permit before it left. The waker's reference keeps the condvar alive for its late signal, and the last reference frees the Parker.",
	},
	{
		Name: "cancel-pending", Summary: "A context ends before the owner sleeps. Not in HotSpot.",
		Why: "the waker sets canceled before it takes the mutex, and the owner reads it under that mutex before it sleeps.",
	},
	{
		Name: "cancel-wakes", Summary: "A context ends while the owner sleeps. Not in HotSpot.",
		Why: "the waker finds cur_index set under the mutex, and signals as an unpark would. It makes no permit, so the next park is not disturbed.",
	},
	{
		Name: "poll-hit", Summary: "Adaptive mode polls for the permit. Not in HotSpot.",
		Why: "the waker sets the permit and then reads may_sleep. The owner would set may_sleep and then recheck the permit, so at least one sees the other. A long spin is shown as two looks.",
	},
	{
		Name: "no-recheck", Summary: "Step 6 is left out.", Bug: true,
		Why: "the waker came after the exchange and before cur_index was set, so it sent no signal. The owner sleeps with the permit there. Compare recheck-hit.",
	},
	{
		Name: "plain-clear", Summary: "A load and a plain store stand in for the exchange.", Bug: true,
		Why: "the unpark falls between the load and the store, and the store wipes out its permit. An exchange does both in one step. Compare recheck-hit.",
	},
	{
		Name: "wrong-condvar", Summary: "cur_index always names the relative condvar.", Bug: true,
		Why: "the waker signals the condvar that cur_index names, and the owner is on the other one. It sleeps until its deadline with the permit there. Compare unpark-wakes.",
	},
}
