package report

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// ReadFile reads what WriteJSON of this or an earlier release wrote, also if it has been saved again
// with a byte-order mark or as UTF-16. It refuses anything else, and names the cause.
func ReadFile(path string) (*Report, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	r, err := read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

// ReadParts reads runs of different workloads on one machine as one report.
func ReadParts(paths ...string) (*Report, error) {
	whole := &Report{FormatVersion: Version}
	for i, path := range paths {
		part, err := ReadFile(path)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			whole.Machine = part.Machine
		}
		// A part may have had no use for a JVM.
		whole.Machine.JVM = cmp.Or(whole.Machine.JVM, part.Machine.JVM)
		part.Machine.JVM = cmp.Or(part.Machine.JVM, whole.Machine.JVM)
		if part.Machine != whole.Machine {
			return nil, fmt.Errorf("%s was not measured on the same machine and software as the files before it", path)
		}
		whole.Notes, whole.Warnings = append(whole.Notes, part.Notes...), append(whole.Warnings, part.Warnings...)
		whole.Workloads = append(whole.Workloads, part.Workloads...)
		for _, c := range part.Contenders {
			if !slices.Contains(whole.Contenders, c) {
				whole.Contenders = append(whole.Contenders, c)
			}
		}
	}
	return whole, whole.validate()
}

func read(file io.Reader) (*Report, error) {
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(transform.Nop)), maxFileSize+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxFileSize {
		return nil, errors.New("larger than the limit of 64 MiB for a benchmark report")
	}
	if !utf8.Valid(text) { // package json would replace the bytes without a word
		return nil, errors.New("not UTF-8 text: save it as UTF-8, or as UTF-16 with a byte-order mark")
	}
	var head heading
	err = json.Unmarshal(text, &head)
	if head.FormatVersion > Version && !head.Threads {
		return nil, fmt.Errorf("format version %d is newer than this release reads (%d): use a newer release", head.FormatVersion, Version)
	}
	var r *Report
	if err == nil {
		r, err = decode(head, text)
	}
	if err != nil {
		return nil, fmt.Errorf("not the output of bench -format json: %w", plainly(err))
	}
	return r, nil
}

// A heading is what can be learnt of any JSON without spending memory on it.
type heading struct {
	FormatVersion               int `json:"format_version"`
	Machine, Workloads, Threads present
}

type present bool

func (p *present) UnmarshalJSON([]byte) error {
	*p = true
	return nil
}

func decode(head heading, text []byte) (*Report, error) {
	switch {
	case bool(head.Threads && !head.Workloads):
		return nil, errors.New("it is a thread dump")
	case head.FormatVersion < 1:
		return nil, errors.New("it has no format_version")
	case !bool(head.Machine):
		return nil, errors.New("it has no machine")
	}
	if err := checkSize(text); err != nil {
		return nil, err
	}
	r := new(Report)
	if err := json.Unmarshal(text, r); err != nil {
		return nil, err
	}
	if err := r.validate(); err != nil {
		return nil, err
	}
	for _, w := range r.Workloads {
		for i, row := range w.Rows {
			if row.Comparisons == nil {
				w.Rows[i].derived = w.compareWithPeers(row)
			}
		}
	}
	return r, nil
}

// plainly words package json's errors without Go's types.
func plainly(err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("broken JSON at byte %d: %w", syntax.Offset, err)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if mismatch.Field == "" {
			return fmt.Errorf("it is a JSON %.40s, not an object", mismatch.Value)
		}
		return fmt.Errorf("%.100q cannot be a JSON %.40s, at byte %d", mismatch.Field, mismatch.Value, mismatch.Offset)
	}
	return err
}
