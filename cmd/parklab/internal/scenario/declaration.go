package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A form is what follows the name in the declaration of one kind.
type form struct {
	count   string // what the usage calls it, if there is one
	least   int
	fair    bool
	bodies  []Body
	classes []string // of Java, which declare it too
}

var forms = map[Kind]form{
	Lock:      {fair: true, classes: []string{"ReentrantLock"}},
	RWLock:    {fair: true, classes: []string{"ReentrantReadWriteLock"}},
	Semaphore: {count: "COUNT", least: -MaxCount, fair: true},
	Latch:     {count: "COUNT", classes: []string{"CountDownLatch"}},
	Barrier:   {count: "PARTIES", least: 1, bodies: []Body{Returns, Throws, Parks}, classes: []string{"CyclicBarrier"}},
	Phaser:    {count: "PARTIES", bodies: []Body{Returns, Throws, Parks, Terminates}},
	Future:    {bodies: []Body{Returns, Throws, Parks}, classes: []string{"FutureTask"}},
	Queue:     {count: "CAPACITY", least: 1, fair: true, classes: []string{"ArrayBlockingQueue", "BlockingQueue"}},
	SyncQueue: {fair: true, classes: []string{"SynchronousQueue"}},
}

var (
	kinds    = []Kind{Thread, Lock, RWLock, Condition, Semaphore, Latch, Barrier, Phaser, StampedLock, Future, Queue, SyncQueue}
	fairness = []string{"fair", "barging", "nonfair", "non-fair", "unfair"}
)

// Kinds returns every kind.
func Kinds() []Kind { return slices.Clone(kinds) }

// HasFairness reports whether an object of kind k is fair or barging.
func (k Kind) HasFairness() bool { return forms[k].fair }

// Usage returns the declaration of k, as in "latch NAME COUNT".
func (k Kind) Usage() string {
	usage, form := string(k)+" NAME", forms[k]
	switch {
	case k == Thread:
		usage += "..."
	case k == Condition:
		usage += " of LOCK"
	case form.count != "":
		usage += " " + form.count
	}
	if form.bodies != nil {
		usage += " [" + join(form.bodies, "|") + "]"
	}
	if form.fair {
		usage += " [fair|barging]"
	}
	return usage
}

func findKind(word string) (Kind, bool) {
	for kind, form := range forms {
		if _, isClass := find(word, form.classes); isClass {
			return kind, true
		}
	}
	return find(word, kinds)
}

func (p *parser) declaration(l *line) (err error) {
	word := l.next()
	kind, known := findKind(word)
	if isJavaDeclaration(append([]string{word}, l.words...)) {
		return notInJava(word)
	} else if !known {
		return notADeclaration(word, l)
	}
	if l.peek() == "" {
		return missing(kind.Usage())
	}
	if kind == Thread {
		for l.peek() != "" && err == nil {
			p.explicit[fold(l.peek())] = true
			err = p.noteThread(l.next())
		}
		return err
	}

	o := Object{Kind: kind, Name: l.next()}
	if policy, slip := find(o.Name, fairness); slip && l.peek() == "" && forms[kind].fair {
		p.warn(l.number, "this declares a barging %s whose name is %q: if that is meant as its fairness, put a name first, as in %q",
			kind, o.Name, string(kind)+" m "+policy)
	}
	if err := p.requiredWords(l, &o); err != nil {
		return err
	}
	if err := optionalWord(l, &o); err != nil {
		return err
	}
	p.declared[kind], p.explicit[fold(o.Name)] = true, true
	if err := p.add(o); err != nil {
		return err
	}
	return l.end(kind.Usage())
}

func (p *parser) requiredWords(l *line, o *Object) (err error) {
	switch form := forms[o.Kind]; {
	case o.Kind == Condition && (!strings.EqualFold(l.next(), "of") || l.peek() == ""), form.count != "" && l.peek() == "":
		return missing(o.Kind.Usage())
	case o.Kind == Condition:
		o.Lock, err = p.lookUp(l.next(), anyLock, "a condition")
	case form.count != "":
		o.Count, err = parseCount(l.next(), form.least)
	}
	return err
}

func optionalWord(l *line, o *Object) error {
	switch form, word := forms[o.Kind], l.peek(); {
	case word == "":
	case form.fair:
		policy, known := find(l.next(), fairness)
		if !known {
			return unknown("fairness", word, fairness)
		}
		o.Fair = policy == "fair"
	case form.bodies != nil:
		if o.Body, _ = find(l.next(), form.bodies); o.Body == "" {
			return unknown("body", word, form.bodies)
		}
	}
	return nil
}

func notInJava(class string) error {
	class, _, _ = strings.Cut(class, "<")
	kind, known := findKind(class)
	if !known {
		return errors.New(`a declaration cannot be written as Java: write one such as "lock m"; docs/parklab.md lists them`)
	}
	return fmt.Errorf("a declaration cannot be written as Java: write %s", kind.Usage())
}

// notADeclaration explains a line that has no colon in second place and declares nothing.
func notADeclaration(word string, l *line) error {
	if err := monitorUse(word); err != nil {
		return err
	}
	if _, isVerb := find(word, sortedVerbs); isVerb || word == ":" || isJava([]string{word}) {
		return errors.New(`the step has no thread: put a name and a colon first, as in "a: park"`)
	}
	if _, isVerb := find(l.peek(), sortedVerbs); isVerb || isJava(l.words) && !slices.Contains(l.words, ":") {
		return fmt.Errorf("a colon is missing after the thread: write %s", quote(word+": "+l.peek()))
	}
	if slices.Contains(l.words, ":") {
		return fmt.Errorf("the name of a thread has a space in it after %s: use _ or -", quote(word))
	}
	return unknown("declaration", word, append(Kinds(), versionWord))
}
