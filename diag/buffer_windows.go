package diag

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func mapBuffer(size int) ([]byte, error) {
	address, err := windows.VirtualAlloc(0, uintptr(size), windows.MEM_RESERVE|windows.MEM_COMMIT, windows.PAGE_READWRITE)
	if err != nil {
		return nil, err
	}
	return unsafe.Slice(*(**byte)(unsafe.Pointer(&address)), size), nil
}

func unmapBuffer(buffer []byte) error {
	return windows.VirtualFree(uintptr(unsafe.Pointer(&buffer[0])), 0, windows.MEM_RELEASE)
}
