package worker

import "context"

// The table of locks includes pthread_mutex, so Windows has none, and the lock trials are left out.

type section func(*contestant)

type lockContender struct {
	spawn      spawner
	newSection func(ctx context.Context) section
}

var lockContenders = map[string]lockContender{}

// alone gives a value its own cache lines.
func alone[T any]() *T {
	return &new(struct {
		_     pad
		value T
		_     pad
	}).value
}
