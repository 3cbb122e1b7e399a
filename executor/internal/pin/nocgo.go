//go:build !cgo

package pin

// Run is here so that the only error of a build without cgo is the root package's, which names the cure.
func Run(func()) { panic("parker needs cgo") }
