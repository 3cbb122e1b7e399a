package native_test

import (
	"context"
	"fmt"
	"testing"
	"testing/synctest"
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
		return testkit.GoroutinesIn("[sync.Cond.Wait]:") == 1
	})
	assert.PanicsWithValue(t, native.ErrConcurrentPark, func() { p.Park() })
	assert.PanicsWithValue(t, native.ErrConcurrentPark, func() { p.ParkNanos(1) })
	p.Unpark()
	assert.Equal(t, native.Unparked, testkit.Receive("the first to wake", first))
}

func TestParkerMovesInAndOutOfBubbles(t *testing.T) {
	var p native.Parker
	parkEveryWay := func(t *testing.T, timeout time.Duration) {
		start := time.Now()
		assert.Equal(t, native.TimedOut, p.ParkNanos(timeout))
		ctx, cancel := context.WithTimeout(t.Context(), timeout)
		defer cancel()
		assert.Equal(t, native.Canceled, p.ParkContext(ctx))
		time.AfterFunc(timeout, p.Unpark)
		assert.Equal(t, native.Unparked, p.Park())
		time.AfterFunc(timeout, p.Unpark)
		assert.Equal(t, native.Unparked, p.ParkContext(t.Context()))
		assert.GreaterOrEqual(t, time.Since(start), 4*timeout)
	}
	for range 2 {
		synctest.Test(t, func(t *testing.T) { parkEveryWay(t, time.Hour) })
		parkEveryWay(t, time.Millisecond)
	}
}

func TestParkContextEndsWithAContextThatGivesNoError(t *testing.T) {
	var p native.Parker
	ctx, end := testkit.LyingContext()
	go end()
	assert.Equal(t, native.Canceled, p.ParkContext(ctx))
}

func TestParkContextInABubbleEndsWithAContextFromOutside(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ctx.Done() // so that its channel is made out here
	go func() {
		testkit.WaitFor("the park", func() bool { return testkit.GoroutinesIn("permit.(*alarm).sleep") == 1 })
		cancel()
	}()
	synctest.Test(t, func(t *testing.T) { assert.Equal(t, native.Canceled, new(native.Parker).ParkContext(ctx)) })
}
