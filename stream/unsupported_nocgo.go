//go:build !cgo

package stream

// The compiler quotes this string, which is the only way to word a build error.
const _ int = "package stream needs cgo: set CGO_ENABLED=1 and install a C compiler"
