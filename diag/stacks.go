package diag

import (
	"runtime"
	"strconv"
	"strings"
)

// A Frame is one call in a Go stack. In a stack of over 100, one with no File stands for the middle.
type Frame struct {
	Function string `json:"function"`
	File     string `json:"file"`
	Line     int    `json:"line"`
}

// Go has no public name for a goroutine, but its traceback prints arguments, and these two methods
// are on the stack of a bound goroutine and of a parked one, with the *Thread as their receiver.
const (
	runFrame  = "github.com/go-parker/parker.(*Thread).run("
	parkFrame = "github.com/go-parker/parker/internal/thread.(*Record).parkSlow("
)

// maxTraceback bounds the text of all stacks. Threads that come after it get no stack.
const maxTraceback = 256 << 20

// stacksByThread returns the Go stacks, by the address of their *parker.Thread.
func stacksByThread() map[string][]Frame {
	stacks := map[string][]Frame{}
	text := traceback()
	for _, marker := range []string{runFrame, parkFrame} { // in iter.Pull the two can be on different goroutines
		for goroutine := range strings.SplitSeq(text, "\n\n") {
			if _, arguments, found := strings.Cut(goroutine, "\n"+marker); found {
				address, _, _ := strings.Cut(arguments, ",")
				stacks[strings.TrimSuffix(address, "?")] = parseFrames(goroutine)
			}
		}
	}
	return stacks
}

func traceback() string {
	// Each try stops the world, so the first is roomy.
	for size := min(1<<18+2048*runtime.NumGoroutine(), maxTraceback); ; size *= 4 {
		buffer := make([]byte, size)
		if used := runtime.Stack(buffer, true); used < size || size >= maxTraceback {
			return string(buffer[:used])
		}
	}
}

// parseFrames reads pairs of lines such as "main.f(0x1, ...)" and "\t/src/main.go:12 +0x1d".
func parseFrames(goroutine string) (frames []Frame) {
	calls, _, _ := strings.Cut(goroutine, "\ncreated by ")
	function := ""
	for line := range strings.SplitSeq(calls, "\n") {
		place, isPlace := strings.CutPrefix(line, "\t")
		if strings.HasSuffix(line, " frames elided...") {
			frames = append(frames, Frame{Function: strings.Clone(line)})
		} else if !isPlace {
			function = line[:max(0, strings.LastIndexByte(line, '('))]
		} else if colon := strings.LastIndexByte(place, ':'); colon >= 0 {
			digits, _, _ := strings.Cut(place[colon+1:], " ")
			number, _ := strconv.Atoi(digits)
			frames = append(frames, Frame{strings.Clone(function), strings.Clone(place[:colon]), number})
		}
	}
	return frames
}
