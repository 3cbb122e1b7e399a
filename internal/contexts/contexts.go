// Package contexts guards waits against a context whose Done channel closes while its Err is nil. That
// breaks the rules of context.Context, but request objects that swap their inner context do it.
package contexts

import "context"

// Err is ctx.Err() for a caller who has seen a Done channel of ctx closed. It is never nil.
func Err(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return context.Canceled
}

// IsClosed reports whether a Done channel, which may be nil, is closed.
func IsClosed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

// Steady returns ctx with the Done channel that it has now, and an Err that agrees with that channel.
// Pass a user's context through it to context.AfterFunc or context.WithCancel, which would otherwise
// panic on a goroutine of their own.
func Steady(ctx context.Context) context.Context {
	done := ctx.Done()
	if done == nil {
		return ctx
	}
	return WithDone(ctx, done)
}

// WithDone is Steady for a caller who took the Done channel earlier.
func WithDone(ctx context.Context, done <-chan struct{}) context.Context { return &steady{ctx, done} }

type steady struct {
	context.Context
	done <-chan struct{}
}

func (s *steady) Done() <-chan struct{} { return s.done }

func (s *steady) Err() error {
	if err := s.Context.Err(); err != nil {
		return err
	}
	if IsClosed(s.done) {
		return Err(s.Context)
	}
	return nil
}
