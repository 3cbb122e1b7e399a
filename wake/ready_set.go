//go:build cgo

package wake

import (
	"math/bits"
	"sync/atomic"
)

// rootsInUse is the part of the roots in which a bit can be set.
func rootsInUse() []atomic.Uint64 {
	count := chunkCount.Load()
	if count == 0 {
		return nil
	}
	return ready.roots[:(count+63)/64]
}

func anyReady() bool {
	roots := rootsInUse()
	for i := range roots {
		if roots[i].Load() != 0 {
			return true
		}
	}
	return false
}

// collectReady empties the ready set, from root to leaf, and reports whether anything was in it. Any
// number of goroutines may do so at once: each answers for the bits that it took.
func collectReady() (found bool) {
	roots := rootsInUse()
	for r := range roots {
		if roots[r].Load() == 0 {
			continue
		}
		found = true
		for root := roots[r].Swap(0); root != 0; root &= root - 1 {
			chunks[r*64+bits.TrailingZeros64(root)].Load().collectReady()
		}
	}
	return found
}

func (c *chunk) collectReady() {
	for branch := c.branch.Swap(0); branch != 0; branch &= branch - 1 {
		b := bits.TrailingZeros64(branch)
		for leaf := c.leaves[b].Swap(0); leaf != 0; leaf &= leaf - 1 {
			c.slots[b*64+bits.TrailingZeros64(leaf)].collect()
		}
	}
}

func (s *slot) collect() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.owner != nil {
		s.owner.collectLocked()
	}
}
