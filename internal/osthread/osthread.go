// Package osthread changes the system's settings for the calling OS thread, to which the caller must
// be locked.
package osthread

import "unicode"

// printable keeps a name on one line of a tool's output.
func printable(r rune) rune {
	if unicode.IsControl(r) {
		return '?'
	}
	return r
}
