package diag_test

import (
	"fmt"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/diag"
	"github.com/go-parker/parker/internal/testkit/actor"
)

func TestDumpNamesThreadsAsOtherToolsDo(t *testing.T) {
	running, parked := named(t, "running"), named(t, "parked")
	var want []string
	for _, a := range []*actor.Actor{running, parked} {
		want = append(want, fmt.Sprintf("  [kernel id %d, goroutine %d]\n", actor.Get(a, syscall.Gettid), actor.Get(a, goroutineID)))
	}
	block(t, parked, func() { parker.Park(nil) })
	out := text(t, diag.Snapshot())
	assert.Contains(t, out, running.String()+" runnable"+want[0])
	assert.Contains(t, out, " waiting on condition"+want[1])
}
