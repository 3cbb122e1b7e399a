//go:build windows

package osthread

import (
	"strings"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Windows 10 has it from version 1607, at first only in this DLL.
var setThreadDescription = windows.NewLazySystemDLL("kernelbase.dll").NewProc("SetThreadDescription")

// SetName names the calling thread for debuggers. The thread works as well without, so a refusal is ignored.
func SetName(name string) {
	text, err := windows.UTF16PtrFromString(strings.Map(printable, name))
	if err == nil && setThreadDescription.Find() == nil {
		_, _, _ = setThreadDescription.Call(uintptr(windows.CurrentThread()), uintptr(unsafe.Pointer(text)))
	}
}
