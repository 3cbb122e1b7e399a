package main

/*
#cgo pkg-config: glib-2.0
#include <glib.h>

extern gboolean runQueued(gpointer);
*/
import "C"

import (
	"context"
	"slices"

	"github.com/go-parker/parker/executor"
)

// GLib's default context is one for the process, and so is this. Only the loop's thread uses it.
var gui struct {
	calls *executor.Executor
	loops []*C.GMainLoop // the main one, and then one for each open dialog
}

// runMainLoop sleeps in GLib's main loop while app runs on another goroutine, and returns when app has.
func runMainLoop(app func(*executor.Executor) error) error {
	result := make(chan error, 1)
	wake := func() { C.g_idle_add(C.GSourceFunc(C.runQueued), nil) }
	err := executor.Host(wake, func(e *executor.Executor) {
		gui.calls = e
		go func() {
			defer e.Close()
			result <- app(e)
		}()
		turnLoop()
	})
	if err != nil {
		return err
	}
	return <-result
}

//export runQueued
func runQueued(C.gpointer) C.gboolean {
	if !gui.calls.RunQueued() {
		for _, loop := range gui.loops {
			C.g_main_loop_quit(loop)
		}
	}
	return C.G_SOURCE_REMOVE
}

func turnLoop() {
	loop := C.g_main_loop_new(nil, C.FALSE)
	defer C.g_main_loop_unref(loop)
	gui.loops = append(gui.loops, loop)
	C.g_main_loop_run(loop)
	gui.loops = slices.Delete(gui.loops, len(gui.loops)-1, len(gui.loops))
}

// showDialog turns a nested loop inside a call, as gtk_dialog_run does, until dismissDialog or Close. It
// calls shown from that loop.
func showDialog(ctx context.Context, e *executor.Executor, shown func()) error {
	_, err := executor.Call(ctx, e, func(context.Context) (none struct{}, err error) {
		if err = e.Post(shown); err == nil {
			turnLoop()
		}
		return none, err
	})
	return err
}

// dismissDialog ends the innermost dialog, and returns how many were open.
func dismissDialog(ctx context.Context, e *executor.Executor) (open int, err error) {
	err = e.Do(ctx, func() {
		if open = len(gui.loops) - 1; open > 0 {
			C.g_main_loop_quit(gui.loops[open])
		}
	})
	return open, err
}
