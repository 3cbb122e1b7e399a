package scenario

import (
	"fmt"
	"regexp"
	"slices"
)

// Each thread has one stamp for each stampedlock, which no step names. Java has to, so a Java step
// may assign and pass a variable, as long as it is always the same one.

var (
	stampAssignment = regexp.MustCompile(`^(?:final )?(?:long |var )?([\pL_][\pL\pN_]*) ?= ?(.*)$`)
	javaVariable    = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)

	conversions = []Verb{TryConvertToWriteLock, TryConvertToReadLock, TryConvertToOptimisticRead}
	takeStamp   = append([]Verb{Unlock, UnlockWrite, UnlockRead, Validate}, conversions...)
	giveStamp   = append([]Verb{
		WriteLock, WriteLockInterruptibly, TryWriteLock, ReadLock, ReadLockInterruptibly, TryReadLock, TryOptimisticRead,
	}, conversions...)
)

func cutStampAssignment(text string) (variable, statement string) {
	if match := stampAssignment.FindStringSubmatch(text); match != nil {
		return match[1], match[2]
	}
	return "", text
}

// takeStampNames removes the stamp from the arguments, and checks its name and the assigned one.
func (p *parser) takeStampNames(c *call, assigned string) error {
	if assigned != "" && !slices.Contains(giveStamp, c.verb) {
		return fmt.Errorf("%s gives no stamp to assign to %s: write only the call", c.verb, quote(assigned))
	}
	passed := ""
	if slices.Contains(takeStamp, c.verb) && len(c.args) == 1 && javaVariable.MatchString(c.args[0]) {
		passed = c.next()
	}
	key := [2]string{c.thread, fold(c.receiver)}
	for _, name := range []string{passed, assigned} {
		switch first := p.stampNames[key]; {
		case first == "":
			p.stampNames[key] = name
		case name != "" && name != first:
			return fmt.Errorf("a thread has one stamp for each lock, and %s calls it %s: write that for %s too", c.thread, quote(first), quote(name))
		}
	}
	return nil
}
