package scenario

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

const versionWord = "parklab"

// A line is what is left to read of one line of the file.
type line struct {
	number int
	words  []string
}

func (l *line) peek() string {
	if len(l.words) == 0 {
		return ""
	}
	return l.words[0]
}

func (l *line) next() string {
	word := l.peek()
	if word != "" {
		l.words = l.words[1:]
	}
	return word
}

func (l *line) isStep() bool { return len(l.words) > 1 && l.words[1] == ":" }

// end refuses words that are left over.
func (l *line) end(usage string) error {
	if word := l.peek(); word != "" {
		return fmt.Errorf("unexpected %s: write %s, and put # before a comment", quote(word), usage)
	}
	return nil
}

// withoutSemicolon drops the semicolon with which a Java programmer ends a line.
func withoutSemicolon(words []string) []string {
	return strings.Fields(strings.TrimRight(strings.Join(words, " "), "; "))
}

func missing(usage string) error { return fmt.Errorf("a word is missing: write %s", usage) }

type parser struct {
	Scenario
	names     map[string]Object // by folded name; a thread has only Kind and Name
	labels    map[string]string // the first spelling of a blocker or an item, by folded name
	declared  map[Kind]bool     // a kind with no declaration is declared by use
	shortWait time.Duration
	explicit  map[string]bool // the folded names that have a declaration

	stampNames map[[2]string]string // the Java variable, by thread and lock
}

// Read parses the file that r holds. Any error is an *Error that carries name.
func Read(name string, r io.Reader) (*Scenario, error) {
	p := parser{
		names: map[string]Object{}, labels: map[string]string{}, declared: map[Kind]bool{},
		explicit: map[string]bool{}, stampNames: map[[2]string]string{},
	}
	p.Name = name
	if number, err := p.parse(r); err != nil {
		return nil, &Error{File: name, Line: number, Err: err}
	}
	p.findSlips()
	return &p.Scenario, nil
}

// parse reads the declarations and the threads first, so that a step may name what comes later.
func (p *parser) parse(r io.Reader) (lineNumber int, err error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if err != nil {
		return 0, err
	}
	if len(data) > MaxBytes {
		return 0, fmt.Errorf("the file is larger than %d MiB: split it", MaxBytes>>20)
	}
	texts, err := decode(data)
	if err != nil {
		return 0, err
	}
	var steps []line
	first, inHeader := true, true
	for i, text := range texts {
		words, comment := split(text)
		l := line{i + 1, withoutSemicolon(words)}
		words = l.words
		switch {
		case len(words) == 0:
			if inHeader && p.Lesson == "" {
				p.Lesson = comment
			}
			continue
		case !l.isStep() && strings.EqualFold(words[0], versionWord):
			err = checkVersion(&l, first)
		case slices.ContainsFunc(words, func(w string) bool { return strings.ContainsRune(w, utf8.RuneError) }):
			err = errors.New("this line is not in UTF-8 or UTF-16: save the file as UTF-8")
		case !l.isStep():
			inHeader = false
			err = p.declaration(&l)
		case len(steps) == MaxSteps:
			err = fmt.Errorf("more than %d steps: split the file", MaxSteps)
		default:
			inHeader = false
			steps = append(steps, l)
			err = p.noteThread(words[0])
		}
		if err != nil {
			return l.number, err
		}
		first = false
	}
	for _, l := range steps {
		if err := p.step(&l); err != nil {
			return l.number, err
		}
	}
	if len(steps) == 0 {
		return 0, errors.New(`there are no steps: write one to a line, such as "a: park"`)
	}
	return 0, nil
}

func checkVersion(l *line, first bool) error {
	usage := fmt.Sprintf(`"%s %d"`, versionWord, Version)
	l.next()
	switch version, err := strconv.Atoi(l.next()); {
	case version > Version:
		return fmt.Errorf("the file has format version %d, and this parklab reads up to %d: install a newer parklab", version, Version)
	case err != nil || version < 1:
		return fmt.Errorf("the format version is not a whole number from 1: write %s", usage)
	case !first:
		return errors.New("the format version must come before every declaration and step: move it to the top")
	}
	return l.end(usage)
}
