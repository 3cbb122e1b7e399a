package scenario

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// A time is either short, and runs out within its step, or long, and never runs out. Anything in
// between would make the result depend on the speed of the machine. Only a sleep or a join, which
// nothing can race with, is short up to MaxTotalShort.
const (
	MaxShort      = time.Second
	MinLong       = time.Hour
	MaxTotalShort = 30 * time.Second // in one file

	lastPastMilli  = 1e12 // in 2001
	firstLongMilli = 1e13 // in 2286
)

// A Time is a timeout or a deadline. The zero Time is none.
type Time struct {
	Text  string
	Value int64 // milliseconds since 1970 if Epoch, or else nanoseconds from the start of the step
	Epoch bool
}

// Given reports whether there is a time.
func (t Time) Given() bool { return t.Text != "" }

// Short reports whether there is a time that runs out within its step.
func (t Time) Short() bool {
	if t.Epoch {
		return t.Value <= lastPastMilli
	}
	return t.Given() && t.Value < int64(MinLong)
}

// Wait returns how long a short time lasts, and 0 for any other.
func (t Time) Wait() time.Duration {
	if t.Epoch || !t.Short() {
		return 0
	}
	return time.Duration(max(t.Value, 0))
}

// ParseTime reads the timeout or the deadline of v. A bare number has the unit that Java's call has.
func (v Verb) ParseTime(word string) (Time, error) {
	syntax := v.Syntax()
	t := Time{Text: strings.ToLower(word), Epoch: syntax.Deadline}
	number, err := strconv.ParseInt(t.Text, 10, 64)
	switch {
	case t.Text == "max":
		t.Value = math.MaxInt64
	case err == nil && syntax.Millis:
		t.Value = saturatedProduct(number, int64(time.Millisecond))
	case err == nil:
		t.Value = number
	case errors.Is(err, strconv.ErrRange):
		return Time{}, fmt.Errorf("the time %s does not fit in 64 bits: write max for the longest", quote(word))
	default:
		d, err := time.ParseDuration(t.Text)
		if err != nil {
			return Time{}, fmt.Errorf("%s is not a time: write one such as 0, -1, 5ms, 1h or max, without a space", quote(word))
		}
		t.Value, t.Epoch = int64(d), false
	}
	limit := MaxShort
	if syntax.Millis {
		limit = MaxTotalShort
	}
	switch {
	case syntax.Millis && t.Value < 0:
		return Time{}, fmt.Errorf("in Java, %s throws on a negative time such as %s: write 0 or more", v, quote(word))
	case v == Join && t.Value == 0:
		return Time{}, nil // join(0) has no limit
	case t.Epoch && !t.Short() && t.Value < firstLongMilli:
		return Time{}, fmt.Errorf("whether the deadline %s has passed depends on the date: write one from now, such as -1s, +5ms or +1h", quote(word))
	case !t.Epoch && t.Short() && t.Value > int64(limit):
		return Time{}, fmt.Errorf("whether %s runs out would depend on speed: write at most %v to let it run out, or at least 1h to stay blocked", quote(word), limit)
	}
	return t, nil
}

// saturatedProduct multiplies by a factor that is not negative, and stops at the ends of the range
// as Java's TimeUnit does.
func saturatedProduct(n, factor int64) int64 {
	switch {
	case factor > 0 && n > math.MaxInt64/factor:
		return math.MaxInt64
	case factor > 0 && n < math.MinInt64/factor:
		return math.MinInt64
	}
	return n * factor
}
