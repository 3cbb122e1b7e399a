package stream

// Live is how many slots are in use.
func Live() int {
	table.Lock()
	defer table.Unlock()
	return table.live
}

// AgeNextSlot gives the slot that will be used next its last generation.
func AgeNextSlot() {
	table.Lock()
	defer table.Unlock()
	table.vacant[len(table.vacant)-1].token |= ^uint64(oneGeneration - 1)
}

func (p *Port) Waiting() int { return p.s.waiting() }
func (f *Feed) Waiting() int { return f.s.waiting() }

func (s *stream) waiting() (n int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, l := range s.lines {
		n += l.waiting
	}
	return n
}

func (p *Port) HasMessage() bool {
	p.s.mu.Lock()
	defer p.s.mu.Unlock()
	return p.header() != 0
}

func (p *Port) HoldACall() (leave func()) { return p.s.holdACall() }
func (f *Feed) HoldACall() (leave func()) { return f.s.holdACall() }

// holdACall stands in for a thread that is stopped inside a call.
func (s *stream) holdACall() (leave func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	state := &s.slot.state
	state.Add(1)
	return func() { state.Add(^uint64(0)) }
}
