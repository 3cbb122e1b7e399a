//go:build !linux

// Soak is a long stress test. It runs on Linux.
package main

import "log"

func main() { log.Fatal("soak runs on Linux only, since it counts threads in /proc") }
