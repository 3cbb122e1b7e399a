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

	Reset            Verb = "reset"
	IsBroken         Verb = "isBroken"
	GetNumberWaiting Verb = "getNumberWaiting"

	Register                  Verb = "register"
	Arrive                    Verb = "arrive"
	ArriveAndDeregister       Verb = "arriveAndDeregister"
	ArriveAndAwaitAdvance     Verb = "arriveAndAwaitAdvance"
	AwaitAdvance              Verb = "awaitAdvance"
	AwaitAdvanceInterruptibly Verb = "awaitAdvanceInterruptibly"
	ForceTermination          Verb = "forceTermination"
	IsTerminated              Verb = "isTerminated"
	GetPhase                  Verb = "getPhase"
	GetRegisteredParties      Verb = "getRegisteredParties"
	GetArrivedParties         Verb = "getArrivedParties"
	GetUnarrivedParties       Verb = "getUnarrivedParties"

	WriteLock                  Verb = "writeLock"
	WriteLockInterruptibly     Verb = "writeLockInterruptibly"
	TryWriteLock               Verb = "tryWriteLock"
	UnlockWrite                Verb = "unlockWrite"
	UnlockRead                 Verb = "unlockRead"
	TryUnlockWrite             Verb = "tryUnlockWrite"
	TryUnlockRead              Verb = "tryUnlockRead"
	TryOptimisticRead          Verb = "tryOptimisticRead"
	Validate                   Verb = "validate"
	TryConvertToWriteLock      Verb = "tryConvertToWriteLock"
	TryConvertToReadLock       Verb = "tryConvertToReadLock"
	TryConvertToOptimisticRead Verb = "tryConvertToOptimisticRead"
	GetReadLockCount           Verb = "getReadLockCount"

	Run         Verb = "run"
	RunAndReset Verb = "runAndReset"
	Get         Verb = "get"
	Set         Verb = "set"
	Cancel      Verb = "cancel"
	IsDone      Verb = "isDone"
	IsCancelled Verb = "isCancelled"

	Put     Verb = "put"
	Offer   Verb = "offer"
	Take    Verb = "take"
	Poll    Verb = "poll"
	DrainTo Verb = "drainTo"
	Peek    Verb = "peek"
	Size    Verb = "size"
)

// Need says whether a verb takes an argument.
type Need int

// The needs.
const (
	Never Need = iota
	Optional
	Required
)

// A ValueKind is an argument that is neither a count nor a time, spelled as in a usage.
type ValueKind string

// The kinds of value.
const (
	Item    ValueKind = "ITEM" // any name
	Phase   ValueKind = "PHASE"
	Boolean ValueKind = "true|false"
)

// Syntax lists what follows a verb, in order.
type Syntax struct {
	Target   []Kind    // any one of these
	Value    ValueKind // required, unless it is empty
	Count    bool      // optional, and 1 if left out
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

	aBarrier     = []Kind{Barrier}
	aPhaser      = []Kind{Phaser}
	aStampedLock = []Kind{StampedLock}
	readable     = []Kind{RWLock, StampedLock}
	unlockable   = []Kind{Lock, RWLock, StampedLock}
	aFuture      = []Kind{Future}
	aQueue       = []Kind{Queue}
	anyQueue     = []Kind{Queue, SyncQueue}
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
	Unlock:            {Target: unlockable},
	GetHoldCount:      {Target: anyLock},
	IsLocked:          {Target: unlockable},
	GetQueueLength:    {Target: []Kind{Lock, RWLock, Semaphore}},

	ReadLock:              {Target: readable},
	ReadLockInterruptibly: {Target: readable},
	TryReadLock:           {Target: readable, Timeout: Optional},
	ReadUnlock:            {Target: anRWLock},
	GetReadHoldCount:      {Target: anRWLock},

	Await:                {Target: []Kind{Condition, Latch, Barrier}, Timeout: Optional},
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

	Reset:            {Target: aBarrier},
	IsBroken:         {Target: aBarrier},
	GetNumberWaiting: {Target: aBarrier},

	Register:                  {Target: aPhaser, Count: true},
	Arrive:                    {Target: aPhaser},
	ArriveAndDeregister:       {Target: aPhaser},
	ArriveAndAwaitAdvance:     {Target: aPhaser},
	AwaitAdvance:              {Target: aPhaser, Value: Phase},
	AwaitAdvanceInterruptibly: {Target: aPhaser, Value: Phase, Timeout: Optional},
	ForceTermination:          {Target: aPhaser},
	IsTerminated:              {Target: aPhaser},
	GetPhase:                  {Target: aPhaser},
	GetRegisteredParties:      {Target: aPhaser},
	GetArrivedParties:         {Target: aPhaser},
	GetUnarrivedParties:       {Target: aPhaser},

	WriteLock:                  {Target: aStampedLock},
	WriteLockInterruptibly:     {Target: aStampedLock},
	TryWriteLock:               {Target: aStampedLock, Timeout: Optional},
	UnlockWrite:                {Target: aStampedLock},
	UnlockRead:                 {Target: aStampedLock},
	TryUnlockWrite:             {Target: aStampedLock},
	TryUnlockRead:              {Target: aStampedLock},
	TryOptimisticRead:          {Target: aStampedLock},
	Validate:                   {Target: aStampedLock},
	TryConvertToWriteLock:      {Target: aStampedLock},
	TryConvertToReadLock:       {Target: aStampedLock},
	TryConvertToOptimisticRead: {Target: aStampedLock},
	GetReadLockCount:           {Target: aStampedLock},

	Run:         {Target: aFuture},
	RunAndReset: {Target: aFuture},
	Get:         {Target: aFuture, Timeout: Optional},
	Set:         {Target: aFuture, Value: Item},
	Cancel:      {Target: aFuture, Value: Boolean},
	IsDone:      {Target: aFuture},
	IsCancelled: {Target: aFuture},

	Put:     {Target: anyQueue, Value: Item},
	Offer:   {Target: anyQueue, Value: Item, Timeout: Optional},
	Take:    {Target: anyQueue},
	Poll:    {Target: anyQueue, Timeout: Optional},
	DrainTo: {Target: anyQueue},
	Peek:    {Target: aQueue},
	Size:    {Target: aQueue},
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
	if syntax.Value != "" {
		add(Required, string(syntax.Value))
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
