package scenario

import (
	"maps"
	"slices"
	"strings"
)

// A Verb is what a step does, named after the Java method.
type Verb string

// The verbs.
const (
	Park              Verb = "park"
	ParkNanos         Verb = "parkNanos"
	ParkUntil         Verb = "parkUntil"
	Unpark            Verb = "unpark"
	SetCurrentBlocker Verb = "setCurrentBlocker"
	GetBlocker        Verb = "getBlocker"
	Interrupt         Verb = "interrupt"
	Interrupted       Verb = "interrupted"
	IsInterrupted     Verb = "isInterrupted"
	GetState          Verb = "getState"
	Exit              Verb = "exit"
	Start             Verb = "start"
	Sleep             Verb = "sleep"
	Join              Verb = "join"

	TakeLock          Verb = "lock"
	LockInterruptibly Verb = "lockInterruptibly"
	TryLock           Verb = "tryLock"
	Unlock            Verb = "unlock"
	GetHoldCount      Verb = "getHoldCount"
	IsLocked          Verb = "isLocked"
	GetQueueLength    Verb = "getQueueLength"

	ReadLock              Verb = "readLock"
	ReadLockInterruptibly Verb = "readLockInterruptibly"
	TryReadLock           Verb = "tryReadLock"
	ReadUnlock            Verb = "readUnlock"
	GetReadHoldCount      Verb = "getReadHoldCount"

	Await                Verb = "await"
	AwaitUninterruptibly Verb = "awaitUninterruptibly"
	AwaitUntil           Verb = "awaitUntil"
	Signal               Verb = "signal"
	SignalAll            Verb = "signalAll"

	Acquire                Verb = "acquire"
	AcquireUninterruptibly Verb = "acquireUninterruptibly"
	TryAcquire             Verb = "tryAcquire"
	Release                Verb = "release"
	AvailablePermits       Verb = "availablePermits"
	DrainPermits           Verb = "drainPermits"

	CountDown Verb = "countDown"
	GetCount  Verb = "getCount"
)

// Need says whether a verb takes an argument.
type Need int

// The needs.
const (
	Never Need = iota
	Optional
	Required
)

// Syntax lists what follows a verb, in order.
type Syntax struct {
	Target   []Kind // any one of these
	Count    bool   // optional, and 1 if left out
	Timeout  Need
	Millis   bool // the timeout is that of a method of Thread: see [Verb.ParseTime]
	Deadline bool
	Blocker  Need
}

var (
	aThread    = []Kind{Thread}
	anyLock    = []Kind{Lock, RWLock}
	anRWLock   = []Kind{RWLock}
	aCondition = []Kind{Condition}
	aSemaphore = []Kind{Semaphore}
	aLatch     = []Kind{Latch}
)

var syntaxes = map[Verb]Syntax{
	Park:              {Blocker: Optional},
	ParkNanos:         {Timeout: Required, Blocker: Optional},
	ParkUntil:         {Deadline: true, Blocker: Optional},
	Unpark:            {Target: aThread},
	SetCurrentBlocker: {Blocker: Required},
	GetBlocker:        {Target: aThread},
	Interrupt:         {Target: aThread},
	Interrupted:       {},
	IsInterrupted:     {Target: aThread},
	GetState:          {Target: aThread},
	Exit:              {},
	Start:             {Target: aThread},
	Sleep:             {Timeout: Required, Millis: true},
	Join:              {Target: aThread, Timeout: Optional, Millis: true},

	TakeLock:          {Target: anyLock},
	LockInterruptibly: {Target: anyLock},
	TryLock:           {Target: anyLock, Timeout: Optional},
	Unlock:            {Target: anyLock},
	GetHoldCount:      {Target: anyLock},
	IsLocked:          {Target: anyLock},
	GetQueueLength:    {Target: []Kind{Lock, RWLock, Semaphore}},

	ReadLock:              {Target: anRWLock},
	ReadLockInterruptibly: {Target: anRWLock},
	TryReadLock:           {Target: anRWLock, Timeout: Optional},
	ReadUnlock:            {Target: anRWLock},
	GetReadHoldCount:      {Target: anRWLock},

	Await:                {Target: []Kind{Condition, Latch}, Timeout: Optional},
	AwaitUninterruptibly: {Target: aCondition},
	AwaitUntil:           {Target: aCondition, Deadline: true},
	Signal:               {Target: aCondition},
	SignalAll:            {Target: aCondition},

	Acquire:                {Target: aSemaphore, Count: true},
	AcquireUninterruptibly: {Target: aSemaphore, Count: true},
	TryAcquire:             {Target: aSemaphore, Count: true, Timeout: Optional},
	Release:                {Target: aSemaphore, Count: true},
	AvailablePermits:       {Target: aSemaphore},
	DrainPermits:           {Target: aSemaphore},

	CountDown: {Target: aLatch},
	GetCount:  {Target: aLatch},
}

var sortedVerbs = slices.Sorted(maps.Keys(syntaxes))

// Verbs returns every verb, sorted.
func Verbs() []Verb { return slices.Clone(sortedVerbs) }

// Syntax returns what follows v.
func (v Verb) Syntax() Syntax { return syntaxes[v] }

// Usage returns v with its arguments, as in "tryLock LOCK|RWLOCK [TIMEOUT]".
func (v Verb) Usage() string {
	syntax := v.Syntax()
	usage := string(v)
	add := func(need Need, word string) {
		switch need {
		case Optional:
			usage += " [" + word + "]"
		case Required:
			usage += " " + word
		}
	}
	if syntax.Target != nil {
		add(Required, strings.ToUpper(join(syntax.Target, "|")))
	}
	if syntax.Count {
		add(Optional, "COUNT")
	}
	add(syntax.Timeout, "TIMEOUT")
	if syntax.Deadline {
		add(Required, "DEADLINE")
	}
	add(syntax.Blocker, "BLOCKER")
	return usage
}
