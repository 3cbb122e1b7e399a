package local

import "time"

// pause has nothing finer than Go's own timers here.
func pause(d time.Duration) { time.Sleep(d) }
