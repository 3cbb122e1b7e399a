//go:build cgo

package wake

import (
	"errors"
	"fmt"

	"golang.org/x/sys/windows"
)

// bell is the auto-reset event on which the dispatcher sleeps. Once C knows it, it is never closed: a
// producer may be stopped just before it rings, and the handle would by then be another object's.
var bell windows.Handle

func installBell() error {
	event, err := windows.CreateEvent(nil, 0, 0, nil)
	if err != nil {
		return fmt.Errorf("wake: cannot create an event for C to set: %w", err)
	}
	if err := cOpen(uintptr(event)); err != nil {
		return errors.Join(fmt.Errorf("wake: cannot give C its event: %w", err), windows.CloseHandle(event))
	}
	bell = event
	return nil
}

// awaitBell may return for a ring that came too late for its sleep.
func awaitBell() {
	if outcome, err := windows.WaitForSingleObject(bell, windows.INFINITE); outcome != windows.WAIT_OBJECT_0 {
		panic(fmt.Sprintf("wake: cannot wait for handle %#x (%v): some code has closed a handle that it does not own", bell, err))
	}
}
