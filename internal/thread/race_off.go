//go:build !race

package thread

type raceEdges struct{}

func (*raceEdges) release()    {}
func (*raceEdges) acquire()    {}
func (*raceEdges) shareWithC() {}
func (*raceEdges) tookPermit() {}
func (*raceEdges) parked()     {}
