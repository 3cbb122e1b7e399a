package main

// Inside the checkout, parker.h is two directories up. Another module has a copy of the header in
// place of this file: see docs/embedding.md.

// #cgo CFLAGS: -I${SRCDIR}/../..
import "C"
