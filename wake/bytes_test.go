package wake_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/wake"
	"github.com/go-parker/parker/wake/internal/producer"
)

func TestBytesReachASleepingWaiterAndStay(t *testing.T) {
	for _, size := range []int{1, 7, 256, len(producer.Pattern)} {
		c := newCompletion(t)
		waited := startWait(c)
		testkit.WaitFor("the waiter to sleep", c.HasSleeper)
		assert.Nil(t, c.Bytes())
		require.Equal(t, 1, producer.OnThread(producer.CompleteBytes(c.Token(), math.MinInt64, uint(size)), producer.CompleteBytes(c.Token(), 1, 3)))
		assert.EqualValues(t, int64(math.MinInt64), testkit.Receive("the waiter", waited))
		assert.Equal(t, producer.Pattern[:size], c.Bytes())
		assert.Same(t, &c.Bytes()[0], &c.Bytes()[0])
	}
}

func TestBytesAreCopiedDuringTheCallAndNeedNoWait(t *testing.T) {
	c := newCompletion(t)
	require.True(t, producer.CompleteBytes(c.Token(), 0, 3).Make())
	producer.Pattern[1]++
	defer func() { producer.Pattern[1]-- }()
	assert.Equal(t, []byte{0, 1, 2}, c.Bytes())
}

func TestNoBytesAreNil(t *testing.T) {
	for _, size := range []uint{0, 5, math.MaxUint} {
		c := newCompletion(t)
		call := producer.CompleteFrom(c.Token(), 4, nil, size)
		if size == 0 {
			call = producer.CompleteBytes(c.Token(), 4, 0)
		}
		require.True(t, call.Make())
		result, err := c.Wait(dead)
		require.NoError(t, err)
		assert.EqualValues(t, 4, result)
		assert.Nil(t, c.Bytes())
	}
}

// requireBytesLost makes a call with the result 6 for a sleeping waiter.
func requireBytesLost(t *testing.T, reason string, complete func(token uint64) bool) {
	c := newCompletion(t)
	waited := start(func() error {
		_, err := c.Wait(background)
		return err
	})
	testkit.WaitFor("the waiter to sleep", c.HasSleeper)
	require.True(t, complete(c.Token()))
	assert.ErrorIs(t, testkit.Receive("the waiter", waited), wake.ErrBytesLost)
	result, err := c.Wait(dead)
	assert.ErrorContains(t, err, reason)
	assert.EqualValues(t, 6, result)
	assert.Nil(t, c.Bytes())
}

func TestTooManyBytesAreAnErrorAndAreNotRead(t *testing.T) {
	for _, size := range []uint{wake.MaxBytes + 1, math.MaxUint} {
		requireBytesLost(t, "more than 1 GiB", func(token uint64) bool { return producer.CompleteBytes(token, 6, size).Make() })
	}
}
