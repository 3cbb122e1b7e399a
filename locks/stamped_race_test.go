//go:build race

package locks_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/locks"
)

// inUnseenTurns runs the steps one after another, in goroutines between which the race detector sees
// no order.
func inUnseenTurns(steps ...func()) {
	for _, step := range steps {
		done := make(chan struct{})
		go func() {
			step()
			runtime.RaceDisable()
			defer runtime.RaceEnable()
			done <- struct{}{}
		}()
		runtime.RaceDisable()
		<-done
		runtime.RaceEnable()
	}
}

func TestStampedWriteUnderTheReadLockIsReported(t *testing.T) {
	if !testkit.IsChild(t) {
		out, _ := testkit.Child(t, nil).CombinedOutput()
		assert.Contains(t, string(out), "WARNING: DATA RACE")
		return
	}
	var l locks.StampedLock
	data := 0
	misuse := func() {
		stamp := l.RLock()
		data++
		l.RUnlock(stamp)
		l.RUnlock(l.RLock())
	}
	inUnseenTurns(misuse, misuse)
}

func TestStampedOrdersReadersAndWritersByEveryRoute(t *testing.T) {
	for _, othersReading := range []int{0, locks.StampReaders - 1, locks.StampReaders} {
		l, data := new(locks.StampedLock), 0
		converted := func(stamp locks.Stamp, _ bool) locks.Stamp { return stamp }
		read := func() {
			for range othersReading {
				l.RLock()
			}
			stamp := l.RLock()
			seen := data
			l.RUnlock(stamp)
			runtime.KeepAlive(seen)
		}
		othersLeave := func() {
			for range othersReading {
				l.RLocker().Unlock()
			}
		}
		for _, lock := range []func() locks.Stamp{
			l.Lock,
			func() locks.Stamp { return converted(l.TryConvertToWrite(l.RLock())) },
			func() locks.Stamp { return converted(l.TryConvertToWrite(l.TryOptimisticRead())) },
		} {
			inUnseenTurns(read, othersLeave, func() { defer l.Unlock(lock()); data++ })
		}
		defer l.RUnlock(l.RLock())
		assert.Equal(t, 3, data)
	}
}
