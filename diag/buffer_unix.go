//go:build unix

package diag

import "golang.org/x/sys/unix"

func mapBuffer(size int) ([]byte, error) {
	return unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
}

func unmapBuffer(buffer []byte) error { return unix.Munmap(buffer) }
