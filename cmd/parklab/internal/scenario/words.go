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
