package locks_test

import (
	"context"
	"fmt"
	"time"

	"github.com/go-parker/parker/locks"
)

func ExampleFuture_Done() {
	answer := locks.NewFuture(func(context.Context) (int, error) { return 6 * 7, nil })
	fmt.Println(answer)
	go answer.Run()
	select {
	case <-answer.Done():
		value, _ := answer.Get()
		fmt.Println(answer, value)
	case <-time.After(time.Minute):
		answer.Cancel(true)
	}
	// Output:
	// Future[Pending]
	// Future[Completed] 42
}
