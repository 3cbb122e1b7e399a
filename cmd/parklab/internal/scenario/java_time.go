package scenario

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A timeUnit is a constant of Java's TimeUnit.
type timeUnit struct {
	name, short string // as in "MILLISECONDS", and in "ofMillis" and "toMillis"
	length      time.Duration
}

var javaUnits = []timeUnit{
	{"NANOSECONDS", "Nanos", time.Nanosecond},
	{"MICROSECONDS", "Micros", time.Microsecond},
	{"MILLISECONDS", "Millis", time.Millisecond},
	{"SECONDS", "Seconds", time.Second},
	{"MINUTES", "Minutes", time.Minute},
	{"HOURS", "Hours", time.Hour},
	{"DAYS", "Days", 24 * time.Hour},
}

func javaUnit(text string) (timeUnit, bool) {
	for _, unit := range javaUnits {
		if _, found := find(text, []string{unit.name, "TimeUnit." + unit.name, "Duration.of" + unit.short}); found {
			return unit, true
		}
	}
	return timeUnit{}, false
}

var (
	javaNumber = regexp.MustCompile(`^-?[0-9][0-9_]*[lL]?$`)
	javaDate   = regexp.MustCompile(`^new Date\((.*)\)$`)
	javaNow    = regexp.MustCompile(`^System\.currentTimeMillis\(\)(?: ?([+-]) ?(.+))?$`)

	// TimeUnit.SECONDS.toNanos(1), Duration.ofSeconds(1) or Duration.ofSeconds(1).toNanos()
	javaConversion = regexp.MustCompile(`^([\w.]+?)(?:\.to(\w+))?\(([^()]+)\)(?:\.to(\w+)\(\))?$`)
)

// plainNumber returns a Java literal without its underscores and its L, and any other text as it is.
func plainNumber(text string) string {
	if javaNumber.MatchString(text) {
		return strings.NewReplacer("_", "", "l", "", "L", "").Replace(text)
	}
	return text
}

// evaluate knows literals, their products and conversions between units. The value counts
// in the given unit, unless it is a Duration, which has its own.
func evaluate(text string, unit time.Duration) (value int64, in time.Duration, known bool) {
	if match := javaConversion.FindStringSubmatch(text); match != nil {
		from, isUnit := javaUnit(match[1])
		amount, _, known := evaluate(match[3], from.length)
		if match[2]+match[4] == "" {
			return amount, from.length, known && isUnit
		}
		to, isTarget := javaUnit("Duration.of" + match[2] + match[4])
		if !known || !isUnit || !isTarget {
			return 0, 0, false
		}
		return saturatedProduct(amount, int64(from.length)) / int64(to.length), unit, true
	}
	for i, factor := range strings.Split(text, "*") {
		n, err := strconv.ParseInt(plainNumber(factor), 10, 64)
		switch {
		case factor == "Long.MAX_VALUE":
			n = math.MaxInt64
		case err != nil || n < 0 && i > 0:
			return 0, 0, false
		}
		if i == 0 {
			value = n
		} else {
			value = saturatedProduct(value, n)
		}
	}
	return value, unit, true
}

func (c *call) endsInUnit() bool {
	_, isUnit := javaUnit(c.args[len(c.args)-1])
	return isUnit
}

// time takes a time and its unit from the arguments, and returns them as one word.
func (c *call) time() (string, error) {
	syntax, arg := c.verb.Syntax(), c.next()
	text, unit, bare := arg, time.Nanosecond, true
	if syntax.Millis || syntax.Deadline {
		unit = time.Millisecond
	}
	if len(c.args) > 0 {
		if given, isUnit := javaUnit(c.args[0]); isUnit && !syntax.Deadline {
			c.next()
			unit, bare = given.length, false
		}
	}
	sign := ""
	if syntax.Deadline {
		text = javaDate.ReplaceAllString(text, "$1")
		if match := javaNow.FindStringSubmatch(text); match != nil && match[1] == "" {
			return "+0s", nil
		} else if match != nil {
			sign, text, bare = match[1], match[2], false
		}
	}

	value, in, known := evaluate(text, unit)
	switch {
	case !known && !strings.ContainsAny(arg, "(* ") && looksLikeTime(arg) && bare:
		return arg, nil // as in parkNanos(5ms)
	case !known:
		return "", fmt.Errorf("cannot work out the time %s: write a number, or one such as TimeUnit.SECONDS.toNanos(1) or System.currentTimeMillis() + 5",
			quote(arg))
	case sign != "-" && saturatedProduct(value, int64(in)) == math.MaxInt64 && (!syntax.Deadline || !bare || value == math.MaxInt64):
		return "max", nil
	case bare && in == unit && (syntax.Deadline || !strings.Contains(text, "(")) && !syntax.Millis:
		return strconv.FormatInt(value, 10), nil
	}
	return sign + durationWord(time.Duration(saturatedProduct(value, int64(in)))), nil
}

// durationWord is d.String() with no zeros at its end, so that an hour is "1h".
func durationWord(d time.Duration) string {
	word := strings.Replace(d.String(), "µ", "u", 1)
	if strings.HasSuffix(word, "m0s") {
		word = strings.TrimSuffix(word, "0s")
	}
	if strings.HasSuffix(word, "h0m") {
		word = strings.TrimSuffix(word, "0m")
	}
	return word
}
