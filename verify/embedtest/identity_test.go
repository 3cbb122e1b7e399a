package embedtest_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/freeze"
	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/verify/embedtest"
)

func TestOneIdentityWhicheverWayGoFirstMeetsIt(t *testing.T) {
	ways := map[string]func(c *embedtest.Pthread, name string) *parker.Thread{
		"FromC":   func(c *embedtest.Pthread, _ string) *parker.Thread { return parker.FromC(c.Current()) },
		"Current": func(c *embedtest.Pthread, _ string) *parker.Thread { return currentIn(c.Caller) },
		"Threads": func(_ *embedtest.Pthread, name string) *parker.Thread { return threadsNamed(name)[0] },
	}
	for name, first := range ways {
		c := embedtest.Spawn()
		p, err := c.Attach(name)
		require.NoError(t, err)
		th := first(c, name)
		assert.Equal(t, p, th.CPointer())
		assert.Equal(t, name, th.Name())
		assert.Equal(t, parker.Runnable, th.State())
		for other, meet := range ways {
			assert.Same(t, th, meet(c, name), "%s, then %s", name, other)
		}
		c.End()
	}
}

func TestNamesOfCThreads(t *testing.T) {
	c := embedtest.Spawn()
	defer c.End()
	for _, name := range []string{"100%s \"läuft\"\n\xff", strings.Repeat("n", 1<<20)} {
		p, err := c.Attach(name)
		require.NoError(t, err)
		assert.True(t, parker.FromC(p).Name() == name, "name %.20q", name)
		c.Detach()
	}
	for _, attach := range []func() unsafe.Pointer{c.AttachNull, func() unsafe.Pointer { p, _ := c.Attach(""); return p }} {
		th := parker.FromC(attach())
		assert.Equal(t, fmt.Sprintf("Thread-%d", th.ID()), th.Name())
		c.Detach()
	}
}

func TestEveryEndOfACThreadClosesDone(t *testing.T) {
	ends := map[string]func(*embedtest.Pthread){
		"return":              (*embedtest.Pthread).End,
		"exit":                func(c *embedtest.Pthread) { c.Exit(); c.Join() },
		"detach":              func(c *embedtest.Pthread) { c.Detach(); t.Cleanup(c.End) },
		"detach in callback":  func(c *embedtest.Pthread) { c.Callback(embedtest.Here.Detach); t.Cleanup(c.End) },
		"return after Go ran": func(c *embedtest.Pthread) { currentIn(c.Caller); c.End() },
	}
	if runtime.GOOS != "windows" {
		ends["pthread_cancel"] = func(c *embedtest.Pthread) { c.Cancel(); c.Join() }
	}
	for name, end := range ends {
		test := func(t *testing.T) {
			c, th := attached(t, parker.Exact)
			done := th.Done() // taken now, so that only the watcher can close it
			require.Len(t, threadsNamed(t.Name()), 1)
			select {
			case <-done:
				t.Fatal("Done is closed while the thread lives")
			default:
			}

			end(c)
			assert.Equal(t, parker.Terminated, th.State())
			assert.Empty(t, threadsNamed(t.Name()))
			testkit.Receive("Done", done)

			th.Interrupt()
			assert.True(t, th.IsInterrupted())
			assert.Equal(t, parker.Terminated, th.State())
		}
		for range 2 { // on Windows, a thread of each kind
			t.Run(name, test)
		}
	}
}

func TestOneWatcherWhileGoKnowsALiveCThread(t *testing.T) {
	await := func(count int) {
		testkit.WaitFor(fmt.Sprint(count, " watchers"), func() bool { return watchers() == count })
	}
	for range 3 {
		await(0)
		first, firstThread := attached(t, parker.Exact)
		second, secondThread := attached(t, parker.Exact)
		firstDone, secondDone := firstThread.Done(), secondThread.Done()
		await(1)
		first.End()
		testkit.Receive("the first Done", firstDone)
		assert.Equal(t, 1, watchers())
		second.End()
		testkit.Receive("the second Done", secondDone)
	}
	await(0)
}

// Each attach may find the watcher asleep, scanning, or on its way out.
func TestWatcherMissesNoEnd(t *testing.T) {
	c := embedtest.Spawn()
	defer c.End()
	var lastID uint64
	c.Callback(func() {
		for range scaled(2000) {
			th := parker.FromC(embedtest.Here.AttachNull())
			assert.Same(t, th, parker.Current())
			assert.Greater(t, th.ID(), lastID)
			lastID = th.ID()
			done := th.Done()
			embedtest.Here.Detach()
			assert.Nil(t, parker.Current())
			testkit.Receive("Done", done)
		}
	})
}

func TestManyCThreadsKeepTheirOwnIdentities(t *testing.T) {
	const count = 150 // makes the table of threads grow twice
	pthreads := make([]*embedtest.Pthread, count)
	for i := range pthreads {
		pthreads[i] = embedtest.Spawn()
		_, err := pthreads[i].Attach(t.Name())
		require.NoError(t, err)
	}
	threads := threadsNamed(t.Name())
	require.Len(t, threads, count)
	for step := range count {
		i := step * 7 % count // leaves C's list from both ends and the middle
		assert.Same(t, threads[i], currentIn(pthreads[i].Caller))
		pthreads[i].End()
		assert.Len(t, threadsNamed(t.Name()), count-1-step)
	}
}

func TestFromCOfAThreadThatEndedUnseen(t *testing.T) {
	c := embedtest.Spawn()
	p, err := c.Attach("unseen")
	require.NoError(t, err)
	embedtest.Retain(p)
	c.End()
	th := parker.FromC(p)
	embedtest.Release(p)
	assert.Equal(t, "unseen", th.Name())
	assert.Equal(t, parker.Terminated, th.State())
	testkit.Receive("Done", th.Done())
}

func TestCCodeOfABoundGoroutineSharesItsParker(t *testing.T) {
	actor.EachMode(t, func(t *testing.T, mode parker.Option) {
		a := actor.Bound(t, mode, parker.WithName("bound"))
		a.Do(func() {
			here := embedtest.Here
			p, err := here.Attach("another name")
			assert.NoError(t, err)
			assert.Equal(t, a.CPointer(), p)

			here.Unpark(p)
			here.Detach()
			assert.Equal(t, p, here.Current(), "parker_detach does nothing here")
			assert.Same(t, a.Thread, parker.Current())
			assert.Same(t, a.Thread, currentIn(here))
			assert.Equal(t, parker.Unparked, parker.Park(nil))
		})
		assert.Equal(t, parker.Runnable, a.State())
		assert.Equal(t, []*parker.Thread{a.Thread}, threadsNamed("bound"))
	})
}

func TestPlainGoroutineAttachesAndDetachesInC(t *testing.T) {
	runtime.LockOSThread() // as it is during a single call into C
	defer runtime.UnlockOSThread()
	here := embedtest.Here
	assert.Nil(t, here.Current())
	th := parker.FromC(here.AttachNull())
	assert.Same(t, th, currentIn(here))
	here.Detach()
	assert.Nil(t, parker.Current())
	testkit.Receive("Done", th.Done())
}

func TestWatchingACThreadCannotFreezeTheProgram(t *testing.T) {
	testkit.InChild(t, func() {
		c := embedtest.Spawn()
		defer c.End()
		p, err := c.Attach("watched")
		require.NoError(t, err)
		assert.Zero(t, freeze.Renewals.Load())
		parker.FromC(p)
		testkit.WaitFor("the watcher to set the timers", func() bool { return freeze.Renewals.Load() > 0 })
	})
}
