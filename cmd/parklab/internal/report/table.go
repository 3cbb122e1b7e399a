package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Unlimited is the width of output that need not fit anything.
const Unlimited = math.MaxInt

const (
	gap            = 2 // between columns
	minColumnWidth = 6
)

// A Page is where text goes, and how many columns it may take.
type Page struct {
	io.Writer
	Width int
}

// Say writes a paragraph.
func (p Page) Say(format string, args ...any) {
	for _, line := range wrap(Plain(fmt.Sprintf(format, args...)), p.Width) {
		fmt.Fprintln(p, line)
	}
}

// Fits reports whether Table would write rows without wrapping a cell that has a column to itself.
func (p Page) Fits(rows [][]string) bool { return span(columnWidths(rows)) <= p.Width }

// Table writes rows in columns, and wraps the cells of the widest until they fit. The last cell of
// a row that is shorter than the first takes all the columns that are left. Unlike text/tabwriter,
// it lines up wide and combining characters.
func (p Page) Table(rows [][]string) {
	widths := columnWidths(rows)
	for span(widths) > p.Width && slices.Max(widths) > minColumnWidth {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	for _, row := range rows {
		cells, height := make([][]string, len(row)), 0
		for i, cell := range row {
			room := widths[i]
			if spans(row, i, len(widths)) {
				room = max(room, p.Width-span(widths[:i+1])+widths[i])
			}
			cells[i] = wrap(Plain(cell), room)
			height = max(height, len(cells[i]))
		}
		for n := range height {
			var line strings.Builder
			for i, cell := range cells {
				text := ""
				if n < len(cell) {
					text = cell[n]
				}
				line.WriteString(text + strings.Repeat(" ", max(widths[i]-displayWidth(text), 0)+gap))
			}
			fmt.Fprintln(p, strings.TrimRight(line.String(), " "))
		}
	}
}

func spans(row []string, i, columns int) bool { return i == len(row)-1 && len(row) < columns }

func columnWidths(rows [][]string) []int {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			if !spans(row, i, len(widths)) {
				widths[i] = max(widths[i], displayWidth(Plain(cell)))
			}
		}
	}
	return widths
}

// span returns the width of columns side by side.
func span(widths []int) int {
	total := gap * (len(widths) - 1)
	for _, w := range widths {
		total += w
	}
	return total
}

// wrap breaks text at spaces, and within a word only if that is wider than a line.
func wrap(text string, columns int) (lines []string) {
	start, used, space := 0, 0, -1
	for i, r := range text {
		if r == ' ' {
			space = i
		}
		if used += runeWidth(r); used <= columns || i == start {
			continue
		}
		end, next := i, i
		if space > start {
			end, next = space, space+1
		}
		lines, start = append(lines, text[start:end]), next
		used = displayWidth(text[start : i+utf8.RuneLen(r)])
	}
	return append(lines, text[start:])
}

func displayWidth(text string) (columns int) {
	for _, r := range text {
		columns += runeWidth(r)
	}
	return columns
}

func runeWidth(r rune) int {
	switch kind := width.LookupRune(r).Kind(); {
	case unicode.In(r, unicode.Mn, unicode.Me):
		return 0
	case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
		return 2
	}
	return 1
}

// Plain escapes what a terminal would act on rather than show.
func Plain(text string) string {
	var plain strings.Builder
	for _, r := range text {
		switch {
		case r == '\t':
			plain.WriteByte(' ')
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			plain.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		default:
			plain.WriteRune(r)
		}
	}
	return plain.String()
}
