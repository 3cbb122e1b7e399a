package locks

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestFifoAgainstASlice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var f fifo[int]
		model, next := []int{}, 0
		count := rapid.OneOf(rapid.IntRange(0, 10), rapid.IntRange(maxChunk-2, maxChunk+2), rapid.IntRange(0, 4*maxChunk))
		t.Repeat(map[string]func(*rapid.T){
			"push": func(t *rapid.T) {
				for range count.Draw(t, "n") {
					f.push(next)
					model, next = append(model, next), next+1
				}
			},
			"pop": func(t *rapid.T) {
				for range min(count.Draw(t, "n"), len(model)) {
					if f.oldest() != model[0] || f.pop() != model[0] {
						t.Fatalf("%d is not the oldest", model[0])
					}
					model = model[1:]
				}
			},
			"cut": func(t *rapid.T) {
				n := count.Draw(t, "n")
				part := f.cut(n)
				n = min(n, len(model))
				require.Equal(t, model[:n], append([]int{}, part.slice()...))
				model = model[n:]
			},
			"": func(t *rapid.T) { require.Equal(t, len(model), f.length) },
		})
	})
}

// The queue's mutex is held for a push and for a cut, and must not be for longer in a longer queue.
func TestFifoNeverMovesABacklog(t *testing.T) {
	var f fifo[int]
	f.push(0)
	first := &f.head.live()[0]
	for i := range 100 * maxChunk {
		f.push(i)
	}
	for _, n := range []int{50 * maxChunk, f.length} {
		part := f.cut(n)
		assert.Same(t, first, &part.head.live()[0])
		if f.length > 0 {
			first = &f.head.live()[0]
		}
	}
}
