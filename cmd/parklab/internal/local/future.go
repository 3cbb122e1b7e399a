package local

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/go-parker/parker/cmd/parklab/internal/play"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
	"github.com/go-parker/parker/locks"
)

type future struct{ *locks.Future[string] }

// newFuture's task gives the number of its run, which shows how often it has run.
func newFuture(o scenario.Object) future {
	var runs atomic.Int64
	return future{locks.NewFuture(func(context.Context) (string, error) {
		runBody(o.Body, play.InTask)
		return fmt.Sprint("result of run ", runs.Add(1)), nil
	})}
}

func (f future) call(ctx context.Context, step scenario.Step) any {
	switch step.Verb {
	case scenario.Run:
		f.Run()
	case scenario.RunAndReset:
		return f.RunAndReset()
	case scenario.Get:
		if step.Time.Given() {
			return valueOrError(f.GetTimeout(time.Duration(step.Time.Value)))
		}
		return valueOrError(f.GetContext(ctx))
	case scenario.Set:
		f.Complete(step.Value, nil)
	case scenario.Cancel:
		return f.Cancel(step.Value == "true")
	case scenario.IsDone:
		return f.IsDone()
	case scenario.IsCancelled:
		return f.IsCanceled()
	}
	return nil
}
