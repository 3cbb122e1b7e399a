package permit

import (
	"sync"
	"time"

	"github.com/go-parker/parker/internal/bubble"
)

// An alarm is what a wait with a limit needs. One that was made in a bubble is used only once.
type alarm struct {
	wake    chan struct{}
	timer   *time.Timer
	bubbled bool
}

var alarms sync.Pool

func borrowAlarm() *alarm {
	bubbled := bubble.Inside()
	if !bubbled {
		if a, ok := alarms.Get().(*alarm); ok {
			return a
		}
	}
	return &alarm{wake: make(chan struct{}, 1), bubbled: bubbled}
}

func (a *alarm) giveBack() {
	if !a.bubbled {
		alarms.Put(a)
	}
}

// sleep reports whether it was woken.
func (a *alarm) sleep(done <-chan struct{}, timeout time.Duration) bool {
	var expired <-chan time.Time
	if timeout > 0 {
		if a.timer == nil {
			a.timer = time.NewTimer(timeout)
		} else {
			a.timer.Reset(timeout)
		}
		expired = a.timer.C
	}
	woken := false
	select {
	case <-expired:
		return false
	case <-done:
	case <-a.wake:
		woken = true
	}
	if expired != nil && !a.timer.Stop() {
		a.timer = nil // under GODEBUG=asynctimerchan=1 its channel may still get a tick
	}
	return woken
}
