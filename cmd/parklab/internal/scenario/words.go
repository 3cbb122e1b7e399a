package scenario

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
)

// fold returns what all spellings of a word share.
func fold(word string) string { return cases.Fold().String(word) }

// find returns the choice that word spells.
func find[S ~string](word string, choices []S) (S, bool) {
	for _, choice := range choices {
		if strings.EqualFold(word, string(choice)) {
			return choice, true
		}
	}
	return "", false
}

// Nearest returns the choice that is most like word, or "" if there are no choices.
func Nearest[S ~string](word string, choices []S) S {
	word = fold(shorten(word))
	var best S
	bestCost := 0
	for i, choice := range choices {
		folded := fold(string(choice))
		cost := 2 * editDistance([]rune(word), []rune(folded))
		if len(word) > 3 && strings.Contains(folded, word) {
			cost = min(cost, 3) // "state" is nearer to "getState" than two typing slips are
		}
		if i == 0 || cost < bestCost {
			best, bestCost = choice, cost
		}
	}
	return best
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
	return fmt.Errorf("unknown %s %s: the nearest is %q", what, quote(word), Nearest(word, choices))
}

func checkName(word string) error {
	if utf8.RuneCountInString(word) > MaxNameLength {
		return fmt.Errorf("the name %s is too long: use at most %d characters", quote(word), MaxNameLength)
	}
	if strings.EqualFold(word, Null) {
		return fmt.Errorf("%s cannot be a name, since it means none: choose another", quote(word))
	}
	for _, r := range word {
		if !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Number, unicode.So) && !strings.ContainsRune("_-.'’", r) {
			return fmt.Errorf("the name %s contains %q: use letters, digits, dots, - and _", quote(word), r)
		}
	}
	return nil
}

func shorten(word string) string {
	if runes := []rune(word); len(runes) > MaxNameLength {
		return string(runes[:MaxNameLength]) + "…"
	}
	return word
}

func quote(word string) string { return strconv.Quote(shorten(word)) }

func join[S ~string](words []S, separator string) string {
	texts := make([]string, len(words))
	for i, word := range words {
		texts[i] = string(word)
	}
	return strings.Join(texts, separator)
}
