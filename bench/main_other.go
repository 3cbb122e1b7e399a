//go:build !linux

// Bench races the Parker and its locks against their rivals. It runs on Linux.
package main

import "log"

func main() {
	log.Fatal("bench runs on Linux only, since it needs futexes and /proc: use the Dockerfile")
}
