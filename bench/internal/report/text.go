package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Width is the number of columns that text for people fits in.
const Width = 80

// Printable keeps text from a stored file from steering the terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}

func line(out io.Writer, format string, args ...any) {
	fmt.Fprintln(out, strings.TrimRight(Printable(fmt.Sprintf(format, args...)), " "))
}

// Wrap writes label and then text, in lines of at most Width that are indented past the label.
func Wrap(out io.Writer, label, text string) {
	indent := utf8.RuneCountInString(label)
	var words []string
	used := indent
	for word := range strings.FieldsSeq(Printable(text)) {
		length := utf8.RuneCountInString(word)
		if len(words) > 0 && used+length > Width {
			line(out, "%s%s", label, strings.Join(words, " "))
			label, words, used = strings.Repeat(" ", indent), nil, indent
		}
		words, used = append(words, word), used+length+1
	}
	line(out, "%s%s", label, strings.Join(words, " "))
}

// Duration prints nanoseconds to three digits with a unit, or a dash for what was not measured.
func Duration(nanos float64) string {
	if nanos == 0 {
		return "-"
	}
	for _, unit := range []string{"ns", "µs", "ms"} {
		if nanos < 999.5 {
			return ThreeDigits(nanos) + " " + unit
		}
		nanos /= 1000
	}
	return ThreeDigits(nanos) + " s"
}

// ThreeDigits prints three digits, or two past the zeros of a number below 1.
func ThreeDigits(x float64) string {
	decimals := 0
	for _, below := range []float64{99.95, 9.995, 0.0995, 0.00995, 0.000995} {
		if max(x, -x) < below {
			decimals++
		}
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// String gives the ratio and its interval, after a ~ unless the difference is significant.
func (c Comparison) String() string {
	text := ThreeDigits(c.Ratio)
	if !c.Differs() {
		text = "~" + text
	}
	if !c.HasInterval() {
		return text + " (?)"
	}
	return fmt.Sprintf("%s (%s-%s)", text, ThreeDigits(c.Low), ThreeDigits(c.High))
}

// ShareRange gives the least and the most of an equal share that a thread got.
func (r Row) ShareRange() string {
	if shares := r.Median.Shares; len(shares) > 0 {
		return fmt.Sprintf("%.2f-%.2f", shares[0], shares[len(shares)-1])
	}
	return "-"
}

// CPUCount gives the number of CPUs, with its noun.
func (m Machine) CPUCount() string {
	if m.CPUs == 1 {
		return "1 CPU"
	}
	return fmt.Sprint(m.CPUs, " CPUs")
}
