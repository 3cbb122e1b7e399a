package scenario

import (
	"fmt"
	"slices"
	"strings"
)

// maxListed is how many choices an error may list.
const maxListed = 8

// Nearest returns the choice that is most like word, if one is close: at most a third of its
// letters are wrong, or word is half of it or more.
func Nearest[S ~string](word string, choices []S) (best S, found bool) {
	typed := []rune(fold(shorten(word)))
	bestCost := 0
	for _, choice := range choices {
		folded := []rune(fold(string(choice)))
		distance := editDistance(typed, folded)
		cost, isClose := 2*distance, 3*distance <= max(len(typed), len(folded))
		if len(typed) > 3 && 2*len(typed) >= len(folded) && strings.Contains(string(folded), string(typed)) {
			cost, isClose = min(cost, 3), true // "state" is nearer to "getState" than two typing slips are
		}
		if isClose && (!found || cost < bestCost) {
			best, bestCost, found = choice, cost, true
		}
	}
	return best, found
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b []rune) int {
	cost := make([][]int, len(a)+1)
	for i := range cost {
		cost[i] = make([]int, len(b)+1)
		for j := range cost[i] {
			if i == 0 || j == 0 {
				cost[i][j] = i + j
				continue
			}
			replace := cost[i-1][j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			cost[i][j] = min(replace, cost[i-1][j]+1, cost[i][j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				cost[i][j] = min(cost[i][j], cost[i-2][j-2]+1)
			}
		}
	}
	return cost[len(a)][len(b)]
}

func unknown[S ~string](what, word string, choices []S) error {
	hint := "check its spelling"
	if nearest, found := Nearest(word, choices); found {
		hint = fmt.Sprintf("the nearest is %q", nearest)
	} else if len(choices) <= maxListed {
		hint = "choose from " + join(choices, ", ")
	} else if what == "verb" || what == "declaration" {
		hint = "docs/parklab.md lists them"
	}
	return fmt.Errorf("unknown %s %s: %s", what, quote(word), hint)
}

// insteadOfMonitors says what to write for each word that belongs to a monitor.
var insteadOfMonitors = map[string]string{
	"synchronized": `"lock m" where the block begins and "unlock m" where it ends`,
	"wait":         `"await c", on a condition of a lock that the thread holds`,
	"notify":       `"signal c", on a condition of a lock that the thread holds`,
	"notifyall":    `"signalAll c", on a condition of a lock that the thread holds`,
}

// monitorUse returns an error if text begins with a word that belongs to a monitor.
func monitorUse(text string) error {
	word, _, _ := strings.Cut(strings.NewReplacer("(", " ", "{", " ").Replace(text), " ")
	if instead, found := insteadOfMonitors[fold(word)]; found {
		return fmt.Errorf("%s belongs to a monitor, and monitors do not use the Parker: write %s", quote(word), instead)
	}
	return nil
}

// insteadOfVerbs has the verb for words that mean it, or nearly, but are not spelled like it.
var insteadOfVerbs = map[Verb][]string{
	GetState: {"isalive"},
	Exit:     {"stop", "end", "return"},
	Unlock:   {"writeunlock"},
	Offer:    {"add"},
	Poll:     {"remove"},
}

// insteadOnOtherLocks has, for a verb of one kind of lock, the verb that does the same on another.
var insteadOnOtherLocks = map[Verb]Verb{
	WriteLock: TakeLock, WriteLockInterruptibly: LockInterruptibly, TryWriteLock: TryLock, UnlockWrite: Unlock, UnlockRead: ReadUnlock,
	TakeLock: WriteLock, LockInterruptibly: WriteLockInterruptibly, TryLock: TryWriteLock, ReadUnlock: UnlockRead,
}

func findVerb(word string) (Verb, error) {
	if verb, known := find(word, sortedVerbs); known {
		return verb, nil
	}
	if err := monitorUse(word); err != nil {
		return "", err
	}
	for verb, words := range insteadOfVerbs {
		if slices.Contains(words, fold(word)) {
			return "", fmt.Errorf("unknown verb %s: write %s", quote(word), verb.Usage())
		}
	}
	return "", unknown("verb", word, sortedVerbs)
}
