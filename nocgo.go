//go:build !cgo

package parker

// The compiler quotes this string, which is the only way to word a build error.
const _ int = "parker needs cgo: set CGO_ENABLED=1 and install a C compiler, or use the pure-Go package github.com/go-parker/parker/native"
