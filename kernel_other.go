//go:build cgo && !linux && !windows

package parker

import (
	"errors"
	"fmt"
	"time"
)

func swapTimerSlack(time.Duration) (time.Duration, error) {
	return 0, fmt.Errorf("%w: only Linux has one, so leave out WithTimerSlack", errors.ErrUnsupported)
}

func nameOSThread(string) {}
