package main

/*
#cgo pkg-config: glfw3
#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <stdlib.h>
*/
import "C"

import (
	"context"
	"errors"
	"unsafe"

	"github.com/go-parker/parker/executor"
)

// A window may be used from any goroutine.
type window struct {
	calls  *executor.Executor
	handle *C.GLFWwindow
}

// show opens a window, and sleeps in GLFW's event loop while app runs on another goroutine. It returns
// when app has; if the user closes the window first, app's calls get executor.ErrClosed.
func show(app func(window) error) error {
	if C.glfwInit() == C.GLFW_FALSE {
		return lastError()
	}
	defer C.glfwTerminate() // after Host, which has then made its last glfwPostEmptyEvent
	C.glfwWindowHint(C.GLFW_CLIENT_API, C.GLFW_NO_API)
	title := C.CString("parker")
	defer C.free(unsafe.Pointer(title))
	handle := C.glfwCreateWindow(100, 100, title, nil, nil)
	if handle == nil {
		return lastError()
	}

	result := make(chan error, 1)
	err := executor.Host(func() { C.glfwPostEmptyEvent() }, func(e *executor.Executor) {
		go func() {
			defer e.Close()
			result <- app(window{e, handle})
		}()
		for e.RunQueued() && C.glfwWindowShouldClose(handle) == C.GLFW_FALSE {
			C.glfwWaitEvents()
		}
	})
	if err != nil {
		return err
	}
	return <-result
}

func (w window) widen(ctx context.Context, pixels int) error {
	return w.calls.Do(ctx, func() {
		var width, height C.int
		C.glfwGetWindowSize(w.handle, &width, &height)
		C.glfwSetWindowSize(w.handle, width+C.int(pixels), height)
		C.glfwPollEvents() // which may swallow the wake-up of another call, and does no harm
	})
}

func (w window) width(ctx context.Context) (int, error) {
	return executor.Call(ctx, w.calls, func(context.Context) (int, error) {
		var width C.int
		C.glfwGetWindowSize(w.handle, &width, nil)
		return int(width), nil
	})
}

func lastError() error {
	var description *C.char
	C.glfwGetError(&description)
	return errors.New("glfw: " + C.GoString(description))
}
