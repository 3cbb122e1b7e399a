package scenario

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const sample = `parklab 1
# Урок 一
lock замок fair
condition café of замок
semaphore s -2
线程: lock замок
b: await café 1h # a remark
b: tryAcquire s 2 -5ms
b: parkUntil 0 gate
b: unpark 线程
`

func read(t testing.TB, text string) *Scenario {
	sc, err := Read("f.park", strings.NewReader(text))
	require.NoError(t, err)
	return sc
}

func TestSample(t *testing.T) {
	assert.Equal(t, &Scenario{
		Name: "f.park", Lesson: "Урок 一", Threads: []string{"线程", "b"},
		Objects: []Object{
			{Kind: Lock, Name: "замок", Fair: true},
			{Kind: Condition, Name: "café", Lock: "замок"},
			{Kind: Semaphore, Name: "s", Count: -2},
		},
		Steps: []Step{
			{Line: 6, Thread: "线程", Verb: TakeLock, Target: "замок"},
			{Line: 7, Thread: "b", Verb: Await, Target: "café", Time: Time{Text: "1h", Value: int64(time.Hour)}},
			{Line: 8, Thread: "b", Verb: TryAcquire, Target: "s", Count: 2, Time: Time{Text: "-5ms", Value: -5e6}},
			{Line: 9, Thread: "b", Verb: ParkUntil, Time: Time{Text: "0", Epoch: true}, Blocker: "gate"},
			{Line: 10, Thread: "b", Verb: Unpark, Target: "线程"},
		},
	}, read(t, sample))
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	replaced := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(sample) }
	encoded := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(replaced("\n", "\r\n"))
		require.NoError(t, err)
		return text
	}
	for name, text := range map[string]string{
		"CRLF":                 replaced("\n", "\r\n"),
		"CR":                   replaced("\n", "\r"),
		"no last newline":      strings.TrimSpace(sample),
		"DOS end mark":         sample + "\x1a",
		"UTF-8 mark":           encoded(unicode.UTF8BOM),
		"UTF-16LE":             encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":             encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE, no mark":    encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE, no mark":    encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32":               encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"tabs":                 replaced(": ", "\t:\t", "\n", "\t\n\t"),
		"no space":             replaced(": ", ":"),
		"full width":           replaced(": ", "：\u3000", "# a", "＃a", "1h", "１ｈ"),
		"word processor":       replaced(": ", ":\u200b ", " ", "\u00a0", "-", "−"),
		"letter case":          replaced("parklab", "ParkLab", "lock", "LOCK", "fair", "Fair", "of замок", "OF ЗАМОК", "1h", "1H", "b: t", "B: T"),
		"decomposed accent":    replaced("await café", "await cafe\u0301"),
		"Java comment":         replaced("# ", "// "),
		"code page in comment": replaced("a remark", "d\xe9j\xe0"),
		"no version":           replaced("parklab 1", ""),
	} {
		t.Run(name, func(t *testing.T) { assert.Equal(t, read(t, sample), read(t, text)) })
	}
}

func TestALessonInACodePageIsNotGuessedAt(t *testing.T) {
	assert.Equal(t, unreadableComment, read(t, "# caf\xe9\na: park").Lesson)
}

func TestDeclarationByUse(t *testing.T) {
	assert.Equal(t, []Object{{Kind: Lock, Name: "m"}, {Kind: Condition, Name: "c", Lock: "m"}},
		read(t, "a: lock m\na: await c").Objects)
}

func TestAJavaClassDeclaresItsKind(t *testing.T) {
	assert.Equal(t, []Object{{Kind: Barrier, Name: "b", Count: 2, Body: Parks}, {Kind: SyncQueue, Name: "q", Fair: true}},
		read(t, "CyclicBarrier b 2 Parks\nSynchronousQueue q fair\na: await b").Objects)
}

func TestTimes(t *testing.T) {
	for _, c := range []struct {
		step         string
		value        int64
		epoch, short bool
	}{
		{"parkNanos 7", 7, false, true},
		{"parkNanos 5µs", 5000, false, true},
		{"parkNanos 1s", 1e9, false, true},
		{"parkNanos -9223372036854775808", math.MinInt64, false, true},
		{"parkNanos max", math.MaxInt64, false, false},
		{"parkUntil 7", 7, true, true},
		{"parkUntil -1h", -3600e9, false, true},
		{"parkUntil +1h", 3600e9, false, false},
		{"parkUntil max", math.MaxInt64, true, false},
	} {
		got := read(t, "a: "+c.step).Steps[0].Time
		assert.Equal(t, []any{c.value, c.epoch, c.short}, []any{got.Value, got.Epoch, got.Short()}, c.step)
	}
}

func numbered(format string, count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format+"\n", i)
	}
	return text.String()
}

var faults = map[string]string{
	"":                                    `f.park: there are no steps`,
	"\x7fELF\x00\x00\x00\x00":             `f.park: this is not a text file`,
	"caf\xe9: park":                       `f.park:1: this line is not in UTF-8`,
	"# new\nparklab 2\n???":               `f.park:2: the file has format version 2, and this parklab reads up to 1`,
	"parklab one":                         `:1: the format version is not a whole number`,
	"a: park\nparklab 1":                  `:2: the format version must come before`,
	"\n\na: unprak a":                     `:3: unknown verb "unprak": the nearest is "unpark"`,
	"a: state a":                          `the nearest is "getState"`,
	"a:":                                  `a word is missing: write THREAD: VERB`,
	"a park":                              `a colon is missing after the thread: write "a: park"`,
	"park":                                `the step has no thread`,
	"my thread: park":                     `has a space in it`,
	"semafor s 1":                         `unknown declaration "semafor": the nearest is "semaphore"`,
	"lock m fiar":                         `the nearest is "fair"`,
	"bob: park\na: unpark bbo":            `:2: unknown thread "bbo": the nearest is "bob"`,
	"lock left\na: lock lfet":             `:2: unknown lock or rwlock "lfet": the nearest is "left"`,
	"a: lock m\na: lock n\na: await c":    `:3: unknown condition, latch or barrier "c": declare it above with "condition NAME of LOCK"`,
	"condition c of m":                    `unknown lock or rwlock "m"`,
	"lock m\ncondition c m":               `:2: a word is missing: write condition NAME of LOCK`,
	"latch l 1\na: signal l":              `"l" is a latch, and signal needs a condition`,
	"lock m\nM: park":                     `:2: "M" is a lock already`,
	"latch l -1":                          `"-1" is not a count: write a whole number from 0 to 10000`,
	"semaphore s 1\na: acquire s 10001":   `:2: "10001" is not a count`,
	"barrier b 0":                         `write a whole number from 1`,
	"queue q":                             `write queue NAME CAPACITY [fair|barging]`,
	"future f throw":                      `unknown body "throw": the nearest is "throws"`,
	"future f terminates":                 `choose from returns, throws, parks`,
	"stampedlock l fair":                  `unexpected "fair"`,
	"future f\na: cancel f":               `write cancel FUTURE true|false`,
	"future f\na: cancel f yes":           `write true or false`,
	"phaser p 1\na: awaitAdvance p 1h":    `"1h" is not a phase`,
	"queue q 1\na: put q null":            `cannot be a name`,
	"syncqueue q\na: size q":              `"q" is a syncqueue, and size needs a queue`,
	"rwlock rw\na: writeLock rw":          `write "lock rw"`,
	"stampedlock l\na: lock l":            `write "writeLock l"`,
	"null: park":                          `cannot be a name`,
	"a: park x;y":                         `contains ';'`,
	"a: unpark":                           `a word is missing: write unpark THREAD`,
	"a: exit now":                         `unexpected "now"`,
	"a: parkNanos":                        `write parkNanos TIMEOUT [BLOCKER]`,
	"a: parkNanos soon":                   `"soon" is not a time`,
	"a: parkNanos 5 ms":                   `write them as one word`,
	"a: parkNanos 5 Seconds":              `a space stands between a time and its unit`,
	"a: parkNanos 99999999999999999999":   `does not fit in 64 bits`,
	"a: parkNanos 10s":                    `would depend on speed`,
	"a: parkUntil 1800000000000":          `depends on the date`,
	strings.Repeat("x", 65) + ": park":    `is too long`,
	strings.Repeat("#", MaxBytes+1):       `f.park: the file is larger than 1 MiB`,
	numbered("t%d: park", MaxThreads+1):   `:65: more than 64 threads`,
	numbered("lock m%d", MaxObjects+1):    `:257: more than 256 locks`,
	numbered("a: park #%d", MaxSteps+1):   `:10001: more than 10000 steps`,
	numbered("a: parkNanos 1s #%d", 30+1): `:31: the times that run out add up to more than 30s`,
}

func TestFaults(t *testing.T) {
	for text, want := range faults {
		_, err := Read("f.park", strings.NewReader(text))
		assert.ErrorContains(t, err, want)
	}
	_, err := Read("f.park", iotest.ErrReader(iotest.ErrTimeout))
	assert.ErrorIs(t, err, iotest.ErrTimeout)
}

// FuzzRead checks that any input is refused with a place, or else is written back as a file that
// means the same.
func FuzzRead(f *testing.F) {
	f.Add([]byte(sample))
	f.Add([]byte("\xff\xfea\x00:\x00p\x00a\x00r\x00k\x00"))
	f.Add([]byte("rwlock r\nlatch l 1\nthread z\na: setCurrentBlocker null\na: unpark null\na: tryReadLock r max\na: await l 0"))
	for java := range javaSteps {
		f.Add([]byte(javaCast + "a: " + java))
	}
	for text := range faults {
		if len(text) < 100 {
			f.Add([]byte(text))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		sc, err := Read("f.park", bytes.NewReader(data))
		if err != nil {
			var located *Error
			require.ErrorAs(t, err, &located)
			require.LessOrEqual(t, located.Line, len(data))
			return
		}
		sc.Renumber()
		again := read(t, sc.String())
		sc.Warnings, again.Warnings = nil, nil // a written file declares every name
		require.Equal(t, sc, again)
	})
}
