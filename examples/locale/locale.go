//go:build unix

package main

/*
#include <locale.h>
#include <stdlib.h>
#include <wctype.h>

static void use_global_locale(void) { uselocale(LC_GLOBAL_LOCALE); }
*/
import "C"

import (
	"context"
	"fmt"
	"strings"
	"unsafe"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor"
)

// A locale is a thread on which uselocale has been called. A plain goroutine could not rely on that
// call, since it may be on another thread by the next.
type locale struct {
	calls  *executor.Executor
	handle C.locale_t
}

func openLocale(name string) (*locale, error) {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	handle := C.newlocale(C.LC_CTYPE_MASK, text, nil)
	if handle == nil {
		return nil, fmt.Errorf(`cannot load the locale %q: "locale -a" lists those installed`, name)
	}
	calls, err := executor.New(parker.WithName("locale " + name))
	if err != nil {
		C.freelocale(handle)
		return nil, err
	}
	l := &locale{calls, handle}
	if err := calls.Do(context.Background(), func() { C.uselocale(handle) }); err != nil {
		l.close()
		return nil, err
	}
	return l, nil
}

// toUpper may be called from any goroutine, also from another call and while the locale is being closed.
func (l *locale) toUpper(ctx context.Context, text string) (string, error) {
	return executor.Call(ctx, l.calls, func(context.Context) (string, error) {
		return strings.Map(func(r rune) rune { return rune(C.towupper(C.wint_t(r))) }, text), nil
	})
}

// close lets the calls that were accepted run, all of them in the locale, and then frees it. It is
// called once, and not from a call.
func (l *locale) close() {
	// The thread may outlive Close, so a last call takes it out of the locale. It fails only if the
	// thread has ended.
	_ = l.calls.Do(context.Background(), func() {
		l.calls.Close()
		l.calls.RunQueued()
		C.use_global_locale()
	})
	l.calls.Close()
	C.freelocale(l.handle)
}
