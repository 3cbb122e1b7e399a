//go:build !linux

package osthread

import (
	"errors"
	"fmt"
	"time"
)

// SwapTimerSlack fails.
func SwapTimerSlack(time.Duration) (time.Duration, error) {
	return 0, fmt.Errorf("%w: only Linux has one, so leave out WithTimerSlack", errors.ErrUnsupported)
}
