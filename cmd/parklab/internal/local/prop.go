package local

import (
	"context"
	"errors"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
	"github.com/go-parker/parker/locks"
)

// A prop is an object with verbs of its own, as in Prop.java. Whatever it parks on is shown as the
// prop, since in Java that is often a private condition.
type prop interface {
	call(ctx context.Context, step scenario.Step) (result any)
}

func newProp(o scenario.Object, fairness locks.Fairness) prop {
	switch o.Kind {
	case scenario.Barrier:
		return newBarrier(o)
	case scenario.Phaser:
		return newPhaser(o)
	case scenario.StampedLock:
		return new(stampedLock)
	case scenario.Future:
		return newFuture(o)
	case scenario.Queue:
		return queue{locks.NewBlockingQueue[string](o.Count, fairness)}
	}
	return queue{locks.NewSynchronousQueue[string](fairness)}
}

var errThrown = errors.New("the body throws")

func runBody(body scenario.Body, blocker string) {
	switch body {
	case scenario.Throws:
		panic(errThrown)
	case scenario.Parks:
		parker.Park(blocker)
	}
}

func valueOrError[T any](value T, err error) any {
	if err != nil {
		return err
	}
	return value
}
