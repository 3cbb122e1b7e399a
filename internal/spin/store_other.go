//go:build !amd64 || race || purego

package spin

import "sync/atomic"

func storeRelease(word *uint32, value uint32) { atomic.StoreUint32(word, value) }
