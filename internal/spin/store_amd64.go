//go:build !race && !purego

package spin

// storeRelease is a plain store, which on amd64 follows all earlier accesses. The store of sync/atomic
// also waits for the memory system, and takes several times as long.
//
//go:noescape
func storeRelease(word *uint32, value uint32)
