//go:build linux

package main

import "math/rand/v2"

// A drill soaks one part of the library with goroutines and threads of its own. It takes a few
// milliseconds, ends all that it began, and checks what must be conserved. Each file adds its own.
type drill func(*rand.Rand)

var drills []drill

// runDrill gives the drills one epoch each, in turn.
func runDrill(seed, epoch uint64) {
	if len(drills) > 0 {
		drills[epoch%uint64(len(drills))](rand.New(rand.NewPCG(seed, ^epoch)))
	}
}
