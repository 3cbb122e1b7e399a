package wake

// The compiler quotes this string, which is the only way to word a build error.
const _ int = "package wake needs cgo and POSIX, and does not support Windows"
