package report

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTableLinesUpAnyScript(t *testing.T) {
	var out strings.Builder
	Page{&out, Unlimited}.Table([][]string{{"线程", "1"}, {"e\u0301", "2"}, {"\x1b", "3"}, {"abc", ""}})
	assert.Equal(t, "线程  1\ne\u0301     2\n\\x1b  3\nabc\n", out.String())
}

func TestTableWrapsItsWidestColumnAndLosesNothing(t *testing.T) {
	var out strings.Builder
	Page{&out, 14}.Table([][]string{{"one two three", "x", "y"}, {"线程线程线", "z", ""}, {"", "spans it all"}})
	assert.Equal(t, "one two   x  y\nthree\n线程线程  z\n线\n          span\n          s it\n          all\n", out.String())
}
