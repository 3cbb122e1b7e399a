package local

import (
	"context"
	"time"

	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
	"github.com/go-parker/parker/locks"
)

// eitherQueue is a BlockingQueue or a SynchronousQueue.
type eitherQueue interface {
	TryPut(string) bool
	PutContext(context.Context, string) error
	PutTimeout(string, time.Duration) error
	TryTake() (string, bool)
	TakeContext(context.Context) (string, error)
	TakeTimeout(time.Duration) (string, error)
	Drain() []string
}

type queue struct{ eitherQueue }

func (q queue) call(ctx context.Context, step scenario.Step) any {
	buffered, _ := q.eitherQueue.(*locks.BlockingQueue[string])
	timed, timeout := step.Time.Given(), time.Duration(step.Time.Value)
	switch step.Verb {
	case scenario.Put:
		return q.PutContext(ctx, step.Value)
	case scenario.Offer:
		if timed {
			return q.PutTimeout(step.Value, timeout)
		}
		return q.TryPut(step.Value)
	case scenario.Take:
		return valueOrError(q.TakeContext(ctx))
	case scenario.Poll:
		if timed {
			return valueOrError(q.TakeTimeout(timeout))
		}
		return itemOrNull(q.TryTake())
	case scenario.DrainTo:
		return q.Drain()
	case scenario.Peek:
		return itemOrNull(buffered.Peek())
	case scenario.Size:
		return buffered.Len()
	}
	return nil
}

func itemOrNull(item string, ok bool) string {
	if !ok {
		return scenario.Null
	}
	return item
}
