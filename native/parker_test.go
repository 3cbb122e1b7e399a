package native_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/native"
)

// The permit rules are tested by the contract suite of package parker.

func Example() {
	var p native.Parker
	go p.Unpark()
	fmt.Println(p.Park())
	fmt.Println(p.ParkNanos(time.Millisecond))
	// Output:
	// Unparked
	// TimedOut
}

func TestSecondParkerIsRefusedAndTheFirstStillWakes(t *testing.T) {
	var p native.Parker
	first := make(chan native.Reason)
	go func() { first <- p.Park() }()
	testkit.WaitFor("the first to park", func() bool {
		return testkit.GoroutinesIn("[chan receive]:\ngithub.com/go-parker/parker/native.(*Parker).Park") == 1
	})
	assert.PanicsWithValue(t, native.ErrConcurrentPark, func() { p.Park() })
	assert.PanicsWithValue(t, native.ErrConcurrentPark, func() { p.ParkNanos(1) })
	p.Unpark()
	assert.Equal(t, native.Unparked, testkit.Receive("the first to wake", first))
}
