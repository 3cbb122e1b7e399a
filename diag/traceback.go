package diag

import (
	"bytes"
	"runtime"
	"strconv"
	"sync"

	"github.com/go-parker/parker/internal/freeze"
)

// maxTraceback bounds the text of all stacks.
const maxTraceback = 256 << 20

// tracing lets one Snapshot at a time have such a text, so that the bound holds for the process.
var tracing sync.Mutex

// A goroutine is one entry of Go's traceback. It points into the text, so whatever is kept must be copied.
type goroutine struct {
	id      uint64
	status  []byte // such as "select" or "chan receive (durable)"
	minutes int
	calls   []call // innermost first
}

// A call is a pair of lines such as "main.f(0x1, ...)" and "\t/src/main.go:12 +0x1d". Where the traceback
// leaves out the middle of a deep stack, it is only the line that says so, as its function.
type call struct{ function, arguments, place []byte }

// eachGoroutine visits the goroutines whose stacks fit in limit bytes, and reports whether any did not.
func eachGoroutine(limit int, visit func(*goroutine)) (truncated bool) {
	buffer, length := traceback(limit, mapBuffer)
	defer free(buffer)
	text := buffer[:length]
	if truncated = length == len(buffer); truncated {
		text = text[:max(0, bytes.LastIndex(text, []byte("\n\n")))]
	}
	var g goroutine
	for entry := range bytes.SplitSeq(text, []byte("\n\n")) {
		if g.parse(entry) {
			visit(&g)
		}
	}
	return truncated
}

// traceback prints all stacks into a buffer outside Go's heap, where running out of memory is not fatal and
// the collector's target is not raised. It starts from a guess, since under mlockall every page is resident.
func traceback(limit int, allocate func(size int) ([]byte, error)) (buffer []byte, length int) {
	const perGoroutine, spare = 2 << 10, 32
	for size := min(limit/perGoroutine, runtime.NumGoroutine()+spare) * perGoroutine; size > 0; {
		buffer, err := allocate(size)
		if err != nil { // the process is at a limit of its own
			size, limit = size/2, size/2
			continue
		}
		freeze.Bound() // stopping the world is what sets that fault off
		if length = runtime.Stack(buffer, true); length < size || size == limit {
			return buffer, length
		}
		free(buffer)
		size = min(limit, 4*size)
	}
	return nil, 0
}

func free(buffer []byte) {
	if buffer != nil {
		_ = unmapBuffer(buffer) // fails only for what is not a mapping
	}
}

// parse reads an entry that begins like "goroutine 7 [select, 2 minutes, locked to thread]:". It follows
// runtime/traceback.go. runtime.Stack overrides GOTRACEBACK, so only GODEBUG and a cgo traceback add to it.
func (g *goroutine) parse(entry []byte) (ok bool) {
	header, body, _ := bytes.Cut(entry, []byte("\n"))
	if header, ok = bytes.CutPrefix(header, []byte("goroutine ")); !ok {
		return false
	}
	*g = goroutine{id: leadingNumber(header), calls: g.calls[:0]}
	_, notes, _ := bytes.Cut(header, []byte("["))
	notes, _, _ = bytes.Cut(notes, []byte("]"))        // Go 1.27 puts pprof labels after the bracket
	notes, _, _ = bytes.Cut(notes, []byte(" labels:")) // and Go 1.26 before it
	g.status, notes, _ = bytes.Cut(notes, []byte(", "))
	g.minutes = int(leadingNumber(notes))

	// The ancestors' stacks come last. A goroutine that the runtime made has no "created by" before them.
	body, _, _ = bytes.Cut(body, []byte("\n[originating from goroutine "))
	body, _, _ = bytes.Cut(body, []byte("\ncreated by "))
	var last []byte
	for line := range bytes.SplitSeq(body, []byte("\n")) {
		place, isPlace := bytes.CutPrefix(line, []byte("\t"))
		isC := bytes.HasPrefix(place[bytes.LastIndexByte(place, ' ')+1:], []byte("pc=0x"))
		if open := bytes.LastIndexByte(last, '('); isPlace && !isC && open >= 0 {
			g.calls = append(g.calls, call{last[:open], bytes.TrimSuffix(last[open+1:], []byte(")")), place})
		} else if bytes.HasSuffix(line, []byte(" frames elided...")) {
			g.calls = append(g.calls, call{function: line})
		}
		last = line
	}
	return true
}

func leadingNumber(text []byte) uint64 {
	digits, _, _ := bytes.Cut(text, []byte(" "))
	if len(digits) == 0 || digits[0] > '9' {
		return 0 // without the cost of an error
	}
	number, _ := strconv.ParseUint(string(digits), 10, 64)
	return number
}

func (c call) frame() Frame {
	colon := bytes.LastIndexByte(c.place, ':')
	return Frame{string(c.function), string(c.place[:max(0, colon)]), int(leadingNumber(c.place[colon+1:]))}
}

// word reads an argument that is one word, or gives 0. The traceback has "..." for those of an inlined
// call, and puts "?" after one that may be stale.
func word(argument []byte) uint64 {
	digits, isHex := bytes.CutPrefix(argument, []byte("0x"))
	if !isHex || bytes.HasSuffix(digits, []byte("?")) {
		return 0
	}
	value, _ := strconv.ParseUint(string(digits), 16, 64)
	return value
}

func (c call) firstArgument() []byte {
	first, _, _ := bytes.Cut(c.arguments, []byte(","))
	return first
}
