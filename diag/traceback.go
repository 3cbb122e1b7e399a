package diag

import (
	"bytes"
	"runtime"
	"strconv"
	"sync"

	"golang.org/x/sys/unix"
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
	buffer, free := reserve(limit)
	defer free()
	text := buffer[:runtime.Stack(buffer, true)]
	if truncated = len(text) == len(buffer); truncated {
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

// reserve maps the buffer outside Go's heap. Only the pages that get written then cost memory, so one
// try at full size does, the world stops once, and the collector's target is not raised.
func reserve(size int) (buffer []byte, free func()) {
	for ; size > 1<<20; size /= 2 { // a limit on address space may refuse it
		if buffer, err := unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON); err == nil {
			return buffer, func() { _ = unix.Munmap(buffer) } // fails only for what is not a mapping
		}
	}
	return make([]byte, size), func() {}
}

// parse reads an entry that begins like "goroutine 7 [select, 2 minutes, locked to thread]:".
func (g *goroutine) parse(entry []byte) (ok bool) {
	header, body, _ := bytes.Cut(entry, []byte("\n"))
	if header, ok = bytes.CutPrefix(header, []byte("goroutine ")); !ok {
		return false
	}
	*g = goroutine{id: leadingNumber(header), calls: g.calls[:0]}
	_, notes, _ := bytes.Cut(header, []byte("["))
	notes, _, _ = bytes.Cut(bytes.TrimSuffix(notes, []byte("]:")), []byte(" labels:"))
	g.status, notes, _ = bytes.Cut(notes, []byte(", "))
	g.minutes = int(leadingNumber(notes))

	body, _, _ = bytes.Cut(body, []byte("\ncreated by "))
	var last []byte
	for line := range bytes.SplitSeq(body, []byte("\n")) {
		place, isPlace := bytes.CutPrefix(line, []byte("\t"))
		if open := bytes.LastIndexByte(last, '('); isPlace && open >= 0 {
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
