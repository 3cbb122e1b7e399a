package main

/*
#include <locale.h>
#include <stdlib.h>
#include <wctype.h>
*/
import "C"

import (
	"context"
	"fmt"
	"strings"
	"unsafe"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/locks"
)

// A locale is a thread on which uselocale has been called. A plain goroutine could not rely on that
// call, since it may be on another thread by the next.
type locale struct {
	thread *parker.Thread
	calls  *locks.BlockingQueue[*locks.Future[string]]
}

func openLocale(name string) (*locale, error) {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	handle := C.newlocale(C.LC_CTYPE_MASK, text, nil)
	if handle == nil {
		return nil, fmt.Errorf(`cannot load the locale %q: "locale -a" lists those installed`, name)
	}

	l := &locale{calls: locks.NewBlockingQueue[*locks.Future[string]](16, locks.Barging)}
	var err error
	l.thread, err = parker.Start(func() {
		defer C.freelocale(handle)
		previous := C.uselocale(handle)
		defer C.uselocale(previous)
		l.serve()
	}, parker.WithName("locale "+name))
	if err != nil {
		C.freelocale(handle)
		return nil, err
	}
	return l, nil
}

// serve runs calls until the thread is interrupted.
func (l *locale) serve() {
	for {
		call, err := l.calls.TakeContext(context.Background())
		if err != nil {
			return
		}
		call.Run()
	}
}

// toUpper may be called from any goroutine, until close.
func (l *locale) toUpper(text string) *locks.Future[string] {
	call := locks.NewFuture(func(context.Context) (string, error) {
		return strings.Map(func(r rune) rune { return rune(C.towupper(C.wint_t(r))) }, text), nil
	})
	l.calls.Put(call)
	return call
}

// close ends the thread, and cancels the calls that it had not begun.
func (l *locale) close() {
	l.thread.Interrupt()
	l.thread.Join()
	for _, call := range l.calls.Drain() {
		call.Cancel(false)
	}
}
