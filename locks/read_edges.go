//go:build !race

package locks

const raceEnabled = false

type readEdges struct{}

func (*readEdges) beforeWriteRelease() {}
func (*readEdges) beforeReadAcquire()  {}
func (*readEdges) afterReadAcquire()   {}
