package executor

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/spin"
)

// These play, step by step, the races that are too narrow to meet by chance.

func TestTheThreadStaysAwakeForACallThatAWithdrawalCollected(t *testing.T) {
	q, stays, leaves := &newExecutor().queue, new(call), new(call)
	assert.Nil(t, q.take())
	q.push(stays)
	q.push(leaves)
	assert.True(t, q.withdraw(leaves))
	sleeps, more := q.prepareToSleep()
	assert.False(t, sleeps)
	assert.True(t, more)
	assert.Same(t, stays, q.take())
	assert.False(t, q.withdraw(stays))
}

func TestTheThreadStaysAwakeForACallInTheInbox(t *testing.T) {
	q, c := &newExecutor().queue, new(call)
	q.push(c)
	sleeps, _ := q.prepareToSleep()
	assert.False(t, sleeps)
	q.close()
	assert.Same(t, c, q.take())
}

func TestALoneNewCallDoesNotOvertake(t *testing.T) {
	q, calls := &newExecutor().queue, make([]call, 3)
	q.push(&calls[0])
	q.push(&calls[1])
	assert.Same(t, &calls[0], q.take())
	q.push(&calls[2])
	assert.Same(t, &calls[1], q.take())
	assert.Same(t, &calls[2], q.take())
}

func TestTheLeaderWakesItsFollowers(t *testing.T) {
	var r relay
	var callers spin.Callers
	calls := make([]call, 3)
	for i, want := range []role{leader, follower, follower} {
		calls[i].woken = make(chan role, 1)
		assert.Equal(t, want, r.wake(&calls[i]))
	}
	assert.Empty(t, calls[1].woken)
	r.play(<-calls[0].woken, &callers)
	assert.Len(t, calls[1].woken, 1)
	assert.Len(t, calls[2].woken, 1)
	assert.Equal(t, leader, r.wake(&calls[0]))
}
