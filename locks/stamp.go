package locks

// A Stamp is what a [StampedLock] gives out: the lock's version, and whether it stands for the write
// lock, a read lock or an optimistic read. The zero Stamp is none of them, and is never valid. A
// stamp does not know its lock, and means nothing to another.
type Stamp struct{ bits int64 }

// A StampedLock's state and its stamps have one layout.
//
//	bits    in the state                             in a stamp
//	0-7     the readers, as many as fit              1 for a read lock
//	8       0                                        1, so that no stamp is zero
//	9       a writer is in                           the same
//	10-63   how many writers have left, wrapping     the same
//
// Bits 9 to 63 are the version. A writer adds stampWriting as it enters and again as it leaves.
const (
	stampReaders = 1<<8 - 1
	stampIssued  = 1 << 8
	stampWriting = 1 << 9
)

// stampOf is an optimistic stamp, or the write stamp if a writer is in.
func stampOf(state int64) Stamp     { return Stamp{state&^stampReaders | stampIssued} }
func readStampOf(state int64) Stamp { return Stamp{stampOf(state).bits | 1} }

func (s Stamp) hasVersionOf(state int64) bool { return s.bits&^stampReaders == stampOf(state).bits }

// IsWrite reports whether s was given out for the write lock, which may have been released since.
func (s Stamp) IsWrite() bool { return s.bits&stampWriting != 0 }

// IsRead reports whether s was given out for a read lock, which may have been released since.
func (s Stamp) IsRead() bool { return s.bits&stampReaders != 0 }

// IsOptimistic reports whether s was given out for an optimistic read, which may have failed since.
func (s Stamp) IsOptimistic() bool { return s != Stamp{} && !s.IsWrite() && !s.IsRead() }
