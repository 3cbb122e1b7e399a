package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

var declarations = map[Kind]string{
	Thread:    "thread NAME...",
	Lock:      "lock NAME [fair|barging]",
	RWLock:    "rwlock NAME [fair|barging]",
	Condition: "condition NAME of LOCK",
	Semaphore: "semaphore NAME COUNT [fair|barging]",
	Latch:     "latch NAME COUNT",
}

var (
	kinds    = []Kind{Thread, Lock, RWLock, Condition, Semaphore, Latch}
	fairness = []string{"fair", "barging", "nonfair", "non-fair", "unfair"}
)

func (p *parser) declaration(l *line) (err error) {
	word := l.next()
	kind, known := find(word, kinds)
	if !known || isJavaDeclaration(l.words) {
		return notADeclaration(word, l)
	}
	usage := declarations[kind]
	if l.peek() == "" {
		return missing(usage)
	}
	if kind == Thread {
		for l.peek() != "" && err == nil {
			p.explicit[fold(l.peek())] = true
			err = p.noteThread(l.next())
		}
		return err
	}

	o := Object{Kind: kind, Name: l.next()}
	switch kind {
	case Condition:
		if !strings.EqualFold(l.next(), "of") || l.peek() == "" {
			return missing(usage)
		}
		o.Lock, err = p.lookUp(l.next(), anyLock, "a condition")
	case Semaphore, Latch:
		if l.peek() == "" {
			return missing(usage)
		}
		o.Count, err = parseCount(l.next(), map[Kind]int{Semaphore: -MaxCount, Latch: 0}[kind])
	}
	if err != nil {
		return err
	}
	policyGiven := kind != Condition && kind != Latch && l.peek() != ""
	if policyGiven {
		policy, known := find(l.peek(), fairness)
		if !known {
			return unknown("fairness", l.peek(), fairness)
		}
		l.next()
		o.Fair = policy == "fair"
	}
	if policy, slip := find(o.Name, fairness); slip && !policyGiven && slices.Contains(anyLock, kind) {
		p.warn(l.number, "this declares a barging %s whose name is %q: if that is meant as its fairness, put a name first, as in %q",
			kind, o.Name, string(kind)+" m "+policy)
	}
	p.declared[kind], p.explicit[fold(o.Name)] = true, true
	if err := p.add(o); err != nil {
		return err
	}
	return l.end(usage)
}

// notADeclaration explains a line that has no colon in second place and declares nothing.
func notADeclaration(word string, l *line) error {
	words := append([]string{word}, l.words...)
	if isJavaDeclaration(words) {
		return fmt.Errorf("a declaration cannot be written as Java: write one of %s", allDeclarations())
	}
	if err := monitorUse(word); err != nil {
		return err
	}
	if _, isVerb := find(word, sortedVerbs); isVerb || word == ":" || isJava(words[:1]) {
		return errors.New(`the step has no thread: put a name and a colon first, as in "a: park"`)
	}
	if _, isVerb := find(l.peek(), sortedVerbs); isVerb || isJava(l.words) && !slices.Contains(l.words, ":") {
		return fmt.Errorf("a colon is missing after the thread: write %s", quote(word+": "+l.peek()))
	}
	if slices.Contains(l.words, ":") {
		return fmt.Errorf("the name of a thread has a space in it after %s: use _ or -", quote(word))
	}
	return unknown("declaration", word, append(slices.Clone(kinds), versionWord))
}

func allDeclarations() string {
	var usages []string
	for _, kind := range kinds {
		usages = append(usages, declarations[kind])
	}
	return strings.Join(usages, "; ")
}

func (p *parser) noteThread(name string) error {
	if p.names[fold(name)].Kind == Thread {
		return nil
	}
	return p.add(Object{Kind: Thread, Name: name})
}

func (p *parser) add(o Object) error {
	if err := checkName(o.Name); err != nil {
		return err
	}
	switch old, taken := p.names[fold(o.Name)]; {
	case taken:
		return fmt.Errorf("%s is a %s already: choose another name for the %s", quote(o.Name), old.Kind, o.Kind)
	case o.Kind == Thread && len(p.Threads) == MaxThreads:
		return fmt.Errorf("more than %d threads: use fewer", MaxThreads)
	case o.Kind == Thread:
		p.Threads = append(p.Threads, o.Name)
	case len(p.Objects) == MaxObjects:
		return fmt.Errorf("more than %d locks, conditions, semaphores and latches: use fewer", MaxObjects)
	default:
		p.Objects = append(p.Objects, o)
	}
	p.names[fold(o.Name)] = o
	return nil
}

// target finds what a step names. Where a file declares no lock, a new name is a barging lock, and
// where it declares no condition or latch, a new name is a condition of its only lock.
func (p *parser) target(word string, verb Verb) (string, error) {
	if verb == Unpark && strings.EqualFold(word, Null) {
		return Null, nil
	}
	wanted := verb.Syntax().Target
	if _, known := p.names[fold(word)]; !known && verb == Start {
		return word, p.noteThread(word)
	}
	if _, known := p.names[fold(word)]; !known && !slices.ContainsFunc(wanted, func(k Kind) bool { return p.declared[k] }) {
		switch locks := p.namesOf(anyLock); {
		case wanted[0] == Lock:
			return word, p.add(Object{Kind: Lock, Name: word})
		case wanted[0] == Condition && len(locks) == 1:
			return word, p.add(Object{Kind: Condition, Name: word, Lock: locks[0]})
		}
	}
	return p.lookUp(word, wanted, string(verb))
}

func (p *parser) lookUp(word string, wanted []Kind, user string) (string, error) {
	what := join(wanted, " or ")
	o, known := p.names[fold(word)]
	if known && !slices.Contains(wanted, o.Kind) {
		return "", fmt.Errorf("%s is a %s, and %s needs a %s", quote(word), o.Kind, user, what)
	}
	if known {
		return o.Name, nil
	}
	cure := fmt.Sprintf("declare it above with %q", declarations[wanted[0]])
	if choices := p.namesOf(wanted); len(choices) > 0 {
		return "", fmt.Errorf("%w; or %s", unknown(what, word, choices), cure)
	}
	return "", fmt.Errorf("unknown %s %s: %s", what, quote(word), cure)
}

func (p *parser) namesOf(wanted []Kind) (names []string) {
	if wanted[0] == Thread {
		return p.Threads
	}
	for _, o := range p.Objects {
		if slices.Contains(wanted, o.Kind) {
			names = append(names, o.Name)
		}
	}
	return names
}
