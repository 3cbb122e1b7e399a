//go:build !race

package locks

const raceEnabled = false

type readEdges struct{}

func (*readEdges) beforeReadAcquire()  {}
func (*readEdges) afterReadAcquire()   {}
func (*readEdges) beforeReadRelease()  {}
func (*readEdges) afterReadRelease()   {}
func (*readEdges) afterWriteAcquire()  {}
func (*readEdges) beforeWriteRelease() {}
