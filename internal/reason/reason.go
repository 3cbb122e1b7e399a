// Package reason defines why a park returned, once, for packages parker and native.
package reason

import "strconv"

// Reason says why a park returned. The values are those of parker_reason_t in parker.h.
type Reason int

// The reasons, in order of precedence.
const (
	Interrupted Reason = iota + 1
	Unparked
	Canceled
	TimedOut
	Spurious
)

// String returns the name of the constant.
func (r Reason) String() string {
	if r < Interrupted || r > Spurious {
		return "Reason(" + strconv.Itoa(int(r)) + ")"
	}
	return [...]string{"Interrupted", "Unparked", "Canceled", "TimedOut", "Spurious"}[r-Interrupted]
}
