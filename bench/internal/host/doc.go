// Package host is what the benchmark can ask only of Linux, where it pins threads and reads /proc.
// Elsewhere, or with the build tag bench_portable, it reports 0 for what it cannot measure.
package host
