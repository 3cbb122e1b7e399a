package report

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTableLinesUpAnyScript(t *testing.T) {
	var out strings.Builder
	Table(&out, [][]string{{"线程", "1"}, {"e\u0301", "2"}, {"\x1b", "3"}, {"abc", ""}})
	assert.Equal(t, "线程  1\ne\u0301     2\n\\x1b  3\nabc\n", out.String())
}
