package embedtest_test

import (
	"bytes"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/diag"
	"github.com/go-parker/parker/verify/embedtest"
)

func TestThreadParkedInCIsInTheDumpAndTheTimeline(t *testing.T) {
	c, th := attached(t, parker.Exact)
	defer c.End()
	var kernelID int
	c.Callback(func() { kernelID = syscall.Gettid() })
	recorder, err := diag.StartRecorder(0, 1)
	require.NoError(t, err)
	defer recorder.Stop()
	parked := beginPark(c, th, false, 0)
	defer embedtest.Await(parked)
	defer parker.Unpark(th)

	threads := diag.Snapshot().Threads
	require.Len(t, threads, 1)
	assert.EqualValues(t, kernelID, threads[0].KernelID)
	assert.Zero(t, threads[0].Goroutine)
	var trace bytes.Buffer
	require.NoError(t, recorder.WriteChromeTrace(&trace))
	assert.Contains(t, trace.String(), `"park (unfinished)"`)
}
