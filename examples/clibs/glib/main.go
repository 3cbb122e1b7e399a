// Glib makes calls on a GLib main loop, by way of executor.Host. One call turns a nested loop, as a modal
// dialog does, and a call from another goroutine ends it. GLib is in Debian's libglib2.0-dev.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/go-parker/parker/executor"
)

func app(e *executor.Executor) error {
	ctx := context.Background()
	dismissed := make(chan error, 1)
	dismiss := func() {
		open, err := dismissDialog(ctx, e)
		fmt.Println("dialogs that a goroutine found open:", open)
		dismissed <- err
	}
	if err := showDialog(ctx, e, func() { go dismiss() }); err != nil {
		return err
	}
	if err := <-dismissed; err != nil {
		return err
	}
	return e.Do(ctx, func() { fmt.Println("back in the main loop") })
}

func main() {
	log.SetFlags(0)
	if err := runMainLoop(app); err != nil {
		log.Fatal(err)
	}
}
