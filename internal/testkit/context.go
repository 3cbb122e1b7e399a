package testkit

import "context"

// LyingContext returns a context whose Done channel closes on end while its Err stays nil, as does a web
// framework's request object that has swapped its inner context back.
func LyingContext() (ctx context.Context, end func()) {
	done := make(chan struct{})
	return lyingContext{context.Background(), done}, func() { close(done) }
}

type lyingContext struct {
	context.Context
	done chan struct{}
}

func (c lyingContext) Done() <-chan struct{} { return c.done }
