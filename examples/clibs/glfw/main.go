// Glfw has goroutines widen a window while the main thread sleeps in glfwWaitEvents, by way of
// executor.Host. It needs a display, and GLFW, which is in Debian's libglfw3-dev.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"runtime"
	"sync"
)

// GLFW has to be on the main thread, and this keeps func main there.
func init() { runtime.LockOSThread() }

func app(w window) error {
	ctx := context.Background()
	for _, goroutines := range []int{1, 8} {
		var callers sync.WaitGroup
		errs := make([]error, goroutines)
		for i := range goroutines {
			callers.Go(func() {
				for step := 0; step < 50 && errs[i] == nil; step++ {
					errs[i] = w.widen(ctx, 1)
				}
			})
		}
		callers.Wait()
		width, err := w.width(ctx)
		if err := errors.Join(err, errors.Join(errs...)); err != nil {
			return err
		}
		fmt.Printf("%d at a time widened the window to %d\n", goroutines, width)
	}
	return nil
}

func main() {
	log.SetFlags(0)
	if err := show(app); err != nil {
		log.Fatal(err)
	}
}
