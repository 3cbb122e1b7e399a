package parker

// The compiler quotes this string, which is the only way to word a build error.
const _ int = "parker needs cgo and POSIX threads, and does not support Windows: use the pure-Go package github.com/go-parker/parker/native"
