//go:build !unix

// Bench races the Parker and its locks against their rivals. It needs a Unix system.
package main

import "log"

func main() {
	log.Fatal("bench needs pthreads, so it runs only on Unix systems: use the Dockerfile")
}
