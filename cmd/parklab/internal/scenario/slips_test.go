package scenario

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestASlipGetsItsLineAndTheProbableIntent(t *testing.T) {
	for text, want := range map[string]string{
		"t: park 100ms":                            `:1: .*its blocker.*"parkNanos 100ms"`,
		"t: LockSupport.park(50);":                 `:1: .*"parkNanos 50ms"`,
		"t: park 5s":                               `:1: .*"parkNanos 100ms"`,
		"t: parkNanos 1h 5ms":                      `:1: .*takes one time`,
		"b: exit\na: park b":                       `:2: .*write "b: park"`,
		"a: tryLock m 100":                         `:1: .*100 with no unit is nanoseconds`,
		"a: parkUntil 100":                         `:1: .*from 1970`,
		"b: sleep 100\na: interrupt b":             `:2: .*its sleep in line 1.*"sleep 1h"`,
		"queue q 1\na: offer q 1h":                 `:2: .*"offer q x 1h"`,
		"lock fair\na: park":                       `:1: .*"lock m fair"`,
		"main: park\nmian: unpark main":            `:2: .*"mian" makes a new thread.*"main"`,
		"a: lock mutex\na: lock mutx":              `:2: .*"mutx" makes a new lock.*"mutex"`,
		"a: lock m\na: unlock n":                   `:2: .*"n" makes a new lock.*"m"`,
		"thread worker\nwroker: unpark a\na: park": `:2: .*"wroker".*"worker"`,

		"t: lock m\nt: await ready\nu: lock m\nu: signal raedy": `:4: .*"raedy" makes a new condition.*"ready"`,
	} {
		if warnings := read(t, text).Warnings; assert.Len(t, warnings, 1, text) {
			assert.Regexp(t, want, warnings[0].Error())
		}
	}
}

func TestWhatIsMeantGetsNoWarning(t *testing.T) {
	for _, text := range []string{
		"t: park gate",
		"t: park t",
		"queue q 1\na: offer q 5",
		"t: parkNanos 100",
		"t: tryLock m 0\nt: parkUntil 1",
		"b: sleep 1h\na: interrupt b",
		"worker1: park\nworker2: park\nworker12: park",
		"writer: park\nwaiter: park",
		"a: lock lockA\na: lock lockB",
		"a: lock m\na: await notFull\nb: lock m\nb: signal notFull\nb: signal notEmpty",
		"lock m\ncondition ready of m\ncondition raedy of m\nt: await ready\nu: signal raedy",
	} {
		assert.Empty(t, read(t, text).Warnings, text)
	}
}

func TestAHintIsGivenOnlyWhenItIsClose(t *testing.T) {
	for _, text := range []string{"a: yield", "a: spin", "lock m slow", "monitor m", "bob: park\na: unpark carol"} {
		_, err := Read("f.park", strings.NewReader(text))
		if assert.ErrorContains(t, err, "unknown") {
			assert.NotContains(t, err.Error(), "nearest")
		}
	}
}

func TestEveryNameForBarging(t *testing.T) {
	for _, word := range []string{"barging", "nonfair", "Non-Fair", "unfair"} {
		assert.Equal(t, read(t, "lock m\na: lock m"), read(t, "lock m "+word+"\na: lock m"))
	}
}
