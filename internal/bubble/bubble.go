// Package bubble tells whether the caller runs in a testing/synctest bubble. Package unbubbled leaves
// one; it is separate because it needs cgo, which package native must not.
package bubble

import "time"

// Inside reports whether the caller runs in a bubble, whose clock has no monotonic reading. It costs
// one time.Now.
func Inside() bool {
	now := time.Now()
	return now == now.Round(0) //nolint:staticcheck // Equal would ignore the monotonic reading
}
