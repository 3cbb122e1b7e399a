package worker

import (
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	kernel32     = windows.NewLazySystemDLL("kernel32.dll")
	queryCounter = kernel32.NewProc("QueryPerformanceCounter").Addr()
	frequency    = query(kernel32.NewProc("QueryPerformanceFrequency").Addr())
)

func query(function uintptr) (value int64) {
	if ok, _, err := syscall.SyscallN(function, uintptr(unsafe.Pointer(&value))); ok == 0 {
		panic(err)
	}
	return value
}

// now reads the performance counter, since Go's own clock ticks too coarsely here to time one operation.
func now() int64 {
	count := query(queryCounter)
	return count/frequency*int64(time.Second) + count%frequency*int64(time.Second)/frequency
}

// usage gives nothing: Windows counts CPU time in ticks that are about as long as a round.
func usage() string { return "" }
