//go:build !linux && !windows

package osthread

// SetName does nothing.
func SetName(string) {}
