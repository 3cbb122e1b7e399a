//go:build !cgo

package unbubbled

// Do exists so that a build without cgo gets as far as the error that says what to do.
func Do(func()) { panic("parker needs cgo") }
