//go:build unix

// Package host is all that the benchmark asks of the operating system beyond POSIX. On Linux it pins
// threads and reads /proc. Elsewhere, or with the build tag bench_portable, it reports 0 for what it
// cannot measure.
package host
