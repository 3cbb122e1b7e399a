//go:build !asan && !race

// The sanitizers' own code would be traced too, and can be neither interrupted nor canceled.

package stream_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/stream"
	"github.com/go-parker/parker/stream/internal/caller"
)

// atEveryInstruction runs the test with each place to stop, until it reports that the call has no more.
func atEveryInstruction(t *testing.T, test func(stopAt int) (stopped bool)) {
	testkit.InChild(t, func() {
		stopAt := 1
		for ; test(stopAt); stopAt++ {
			awaitLive(0)
		}
		assert.Greater(t, stopAt, 50)
	})
}

func receiveAll(p *stream.Port) (messages []string) {
	for r := receive(forever, p); r.err == nil; r = receive(forever, p) {
		messages = append(messages, r.text)
	}
	return messages
}

func TestAStoppedPostHoldsUpNoOtherPostNorClose(t *testing.T) {
	atEveryInstruction(t, func(stopAt int) bool {
		p := newPort(t, 64)
		all := block(p, func() []string { return receiveAll(p) })
		trace := caller.Post(p.Token(), []byte("stopped")).Trace(stopAt, caller.Post(p.Token(), []byte("handler")))
		stopped, want := trace.Stopped(), []string{"other"}
		require.Zero(t, post(p, "other"))
		testkit.WaitFor("the receiver to take all that it can", func() bool { return p.Waiting() == 1 && !p.HasMessage() })
		p.Close()
		outcome := trace.Finish(false)
		if stopped {
			require.Zero(t, outcome.NestedResult)
			want = append(want, "handler")
		}
		if outcome.Result != caller.Closed {
			want = append(want, "stopped")
		}
		require.ElementsMatch(t, want, all(), "stopped at %d", stopAt)
		return stopped
	})
}

func TestAHandlerMayReadInsideAReadThatOutlivesClose(t *testing.T) {
	atEveryInstruction(t, func(stopAt int) bool {
		f, outer, inner := newFeed(t, 8, "aaaabbbb"), make([]byte, 4), make([]byte, 4)
		trace := caller.Read(f.Token(), outer, 4, 1).Trace(stopAt, caller.Read(f.Token(), inner, 4, 1))
		stopped := trace.Stopped()
		f.Close()
		newFeed(t, 8, "xxxxxxxx").Close() // which would overwrite a buffer that was freed too soon
		outcome := trace.Finish(false)
		got := string(outer[:4*max(0, outcome.Result)]) + string(inner[:4*outcome.NestedResult])
		require.Contains(t, []string{"aaaa", "aaaabbbb"}, got, "stopped at %d", stopAt)
		return stopped
	})
}

func TestACanceledPostIsMadeWholeOrNotAtAll(t *testing.T) {
	atEveryInstruction(t, func(stopAt int) bool {
		p := newPort(t, 64)
		trace := caller.Post(p.Token(), []byte("canceled")).Trace(stopAt, caller.Call{})
		stopped := trace.Stopped()
		trace.Finish(true)
		require.Zero(t, post(p, "next"))
		p.Close()
		require.Contains(t, [][]string{{"next"}, {"canceled", "next"}}, start(func() []string { return receiveAll(p) })())
		return stopped
	})
}

func TestACallMakesOneSystemCallAtMostAndOnlyForAWaiter(t *testing.T) {
	testkit.InChild(t, func() {
		p, f := newPort(t, 64), newFeed(t, 1, "")
		systemCalls := func(c caller.Call) int { return c.Trace(0, caller.Call{}).Finish(false).SystemCalls }
		posting, reading := caller.Post(p.Token(), nil), caller.Read(f.Token(), make([]byte, 1), 1, 1)
		rings := 0
		testkit.WaitFor("calls that find Go asleep", func() bool {
			require.NoError(t, write(forever, f, "a").err)
			received, drained := blockReceive(forever, p), blockDrain(forever, f)
			for _, call := range []caller.Call{posting, reading} {
				n := systemCalls(call)
				require.LessOrEqual(t, n, 1)
				rings += n
			}
			require.NoError(t, received().err)
			require.NoError(t, drained())
			require.Zero(t, systemCalls(posting)+systemCalls(reading), "nobody waits")
			require.NoError(t, receive(noWait, p).err)
			return rings >= 10
		})
	})
}
