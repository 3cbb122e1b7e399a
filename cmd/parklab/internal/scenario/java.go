package scenario

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A step in Java is turned into the words of an ordinary step. Any verb can be written so, by its
// Syntax: the target is the receiver or the first argument, and the other arguments follow.

// isJava reports whether the words of a step are a call. No verb has a dot, and no name a bracket.
func isJava(words []string) bool {
	return len(words) > 0 && strings.Contains(words[0], ".") || strings.Contains(strings.Join(words, ""), "(")
}

func isJavaDeclaration(words []string) bool { return strings.Contains(strings.Join(words, ""), "=") }

// javaMethods has the methods that are not named like their verb, by what follows the receiver.
var javaMethods = map[string]Verb{
	"readlock().lock":               ReadLock,
	"readlock().lockinterruptibly":  ReadLockInterruptibly,
	"readlock().trylock":            TryReadLock,
	"readlock().unlock":             ReadUnlock,
	"writelock().lock":              TakeLock,
	"writelock().lockinterruptibly": LockInterruptibly,
	"writelock().trylock":           TryLock,
	"writelock().unlock":            Unlock,
	"writelock().getholdcount":      GetHoldCount,
	"getwriteholdcount":             GetHoldCount,
	"iswritelocked":                 IsLocked,
	"bulkregister":                  Register,
	"awaitnanos":                    Await,
}

const currentThread = "Thread.currentThread()"

var (
	javaPackage = regexp.MustCompile(`\bjava\.(lang|time|util(\.concurrent(\.locks)?)?)\.`)
	javaSpace   = regexp.MustCompile(` ?([.,()*+]) ?`)
	javaCall    = regexp.MustCompile(`^(?:((?i:(?:Thread\.)?currentThread\(\))|[^()]+)\.)?((?:\pL+\(\)\.)?[^.()]+)\((.*)\)$`)

	selfNames     = []string{currentThread, "currentThread()"}
	staticClasses = []string{"LockSupport", "Thread"}
)

// A call is one Java statement, taken apart.
type call struct {
	thread   string
	method   string // folded
	verb     Verb
	receiver string
	args     []string
}

func (p *parser) fromJava(thread, text string) ([]string, error) {
	variable, statement := cutStampAssignment(text)
	c, err := parseCall(thread, statement)
	if err != nil {
		return nil, err
	}
	switch {
	case p.names[fold(c.receiver)].Kind == StampedLock:
		if err := p.takeStampNames(c, variable); err != nil {
			return nil, err
		}
	case variable != "":
		return nil, notACall(text)
	case c.receiver != "" && (c.method == "readlock" || c.method == "writelock"):
		return nil, fmt.Errorf("in Java, %s() of an rwlock only returns the lock: write %s, or declare %s",
			c.verb, quote(fmt.Sprintf("%s.%s().lock()", c.receiver, c.verb)), quote("stampedlock "+c.receiver))
	}
	syntax := c.verb.Syntax()
	words := []string{string(c.verb)}
	_, isName := p.names[fold(c.receiver)]
	if c.isStatic() && (!isName || syntax.Target == nil || len(c.args) > 0) {
		c.receiver = ""
	}
	class, isNearClass := Nearest(c.receiver, staticClasses)
	switch unit, isUnit := javaUnit(c.receiver); {
	case isNearClass && !isName && (syntax.Target == nil || c.verb == Unpark):
		return nil, fmt.Errorf("unknown class %s: the nearest is %q", quote(c.receiver), class)
	case c.verb == Sleep && isUnit:
		c.args = append(c.args, unit.name)
	case syntax.Target == nil && c.receiver != "" && fold(c.name(c.receiver)) != fold(thread):
		return nil, fmt.Errorf("%s acts on the thread that calls it, and not on %s: give the step to the thread that is meant, as in %q",
			c.verb, quote(c.receiver), shorten(c.receiver)+": "+c.verb.Usage())
	case syntax.Target != nil && c.receiver != "":
		words = append(words, c.name(c.receiver))
	case syntax.Target != nil && len(c.args) > 0:
		words = append(words, c.name(c.next()))
	}
	rest, err := c.otherArguments()
	return append(words, rest...), err
}

func parseCall(thread, text string) (*call, error) {
	if err := monitorUse(text); err != nil {
		return nil, err
	}
	if strings.Contains(text, ";") {
		return nil, errors.New("this line has more than one statement: write one step to a line, each with its thread")
	}
	compact := javaPackage.ReplaceAllString(javaSpace.ReplaceAllString(text, "$1"), "")
	if !strings.ContainsAny(compact, "( ") {
		compact += "()"
	}
	match := javaCall.FindStringSubmatch(compact)
	if match == nil || strings.ContainsAny(match[1]+match[2], " ={") {
		return nil, notACall(text)
	}
	c := &call{thread: thread, receiver: match[1], method: fold(match[2])}
	var balanced bool
	if c.args, balanced = splitArguments(match[3]); !balanced {
		return nil, notACall(text)
	}
	if c.method == "awaitnanos" {
		c.args = append(c.args, "NANOSECONDS")
	}
	var err error
	if c.verb = javaMethods[c.method]; c.verb == "" {
		c.verb, err = findVerb(match[2])
	}
	return c, err
}

func notACall(text string) error {
	return fmt.Errorf(`%s is not one call: write one such as "m.lock();", with no assignment, loop or block around it`, quote(text))
}

// splitArguments cuts at the commas that are outside brackets.
func splitArguments(text string) (args []string, balanced bool) {
	depth, start := 0, 0
	for i, r := range text + "," {
		switch {
		case r == '(':
			depth++
		case r == ')' && depth == 0:
			return nil, false
		case r == ')':
			depth--
		case r == ',' && depth == 0 && text != "":
			args, start = append(args, text[start:i]), i+1
		}
	}
	return args, depth == 0 && !slices.Contains(args, "")
}

func (c *call) isStatic() bool {
	_, isClass := find(c.receiver, staticClasses)
	return isClass
}

func (c *call) next() (arg string) {
	arg, c.args = c.args[0], c.args[1:]
	return arg
}

// name returns the name that an expression stands for.
func (c *call) name(expression string) string {
	if _, isSelf := find(expression, selfNames); isSelf {
		return c.thread
	}
	return expression
}

// otherArguments puts what follows the target into the order of a step, where the blocker is last.
func (c *call) otherArguments() (words []string, err error) {
	syntax := c.verb.Syntax()
	timed := syntax.Deadline || syntax.Timeout != Never
	if syntax.Value != "" && len(c.args) > 0 {
		words = append(words, c.label(plainNumber(c.next())))
	}
	if c.verb == DrainTo && len(c.args) == 1 {
		c.next() // the collection, which the result stands for
	}
	var blocker []string
	if syntax.Blocker != Never && (len(c.args) == 1 && !timed || len(c.args) == 2 && timed && !c.endsInUnit()) {
		blocker = c.blocker(c.next())
	}
	if syntax.Count && (len(c.args) == 1 && !strings.Contains(c.args[0], "(") || len(c.args) > 1 && (len(c.args) > 2 || !c.endsInUnit())) {
		words = append(words, plainNumber(c.next()))
	}
	if timed && len(c.args) > 0 {
		word, err := c.time()
		if err != nil {
			return nil, err
		}
		words = append(words, word)
	}
	if len(c.args) > 0 {
		return nil, fmt.Errorf("%s does not take the argument %s: the step is %s", c.verb, quote(c.args[0]), c.verb.Usage())
	}
	return append(words, blocker...), nil
}

func (c *call) blocker(arg string) []string {
	if strings.EqualFold(arg, Null) && c.verb != SetCurrentBlocker {
		return nil
	}
	return []string{c.label(arg)}
}

// label makes one word of a variable or a string literal.
func (c *call) label(arg string) string {
	if text := strings.Trim(arg, `"“”`); text != "" {
		arg = text
	}
	return strings.ReplaceAll(c.name(arg), " ", "_")
}
