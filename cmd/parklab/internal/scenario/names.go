package scenario

import (
	"fmt"
	"slices"
	"strings"
)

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
		return fmt.Errorf("more than %d locks and other objects: use fewer", MaxObjects)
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
	what := string(wanted[len(wanted)-1])
	if len(wanted) > 1 {
		what = join(wanted[:len(wanted)-1], ", ") + " or " + what
	}
	o, known := p.names[fold(word)]
	if instead := insteadOnOtherLocks[Verb(user)]; known && slices.Contains(instead.Syntax().Target, o.Kind) && !slices.Contains(wanted, o.Kind) {
		return "", fmt.Errorf("%s is a %s, and %s needs a %s: write %s", quote(word), o.Kind, user, what, quote(string(instead)+" "+word))
	}
	if known && !slices.Contains(wanted, o.Kind) {
		return "", fmt.Errorf("%s is a %s, and %s needs a %s", quote(word), o.Kind, user, what)
	}
	if known {
		return o.Name, nil
	}
	cure := fmt.Sprintf("declare it above with %q", wanted[0].Usage())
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
