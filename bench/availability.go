package main

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/go-parker/parker/bench/internal/host"
	"github.com/go-parker/parker/bench/internal/worker"
)

const (
	virtualThreads   = "hotspot-virtual"
	virtualThreadJDK = 21
)

var (
	linuxContenders = []string{"exact-slack", "futex", "eventfd"}
	posixContenders = []string{"pthreads", "pthread_mutex"}
)

func systemLacks(contender string) bool {
	return !host.Linux && slices.Contains(linuxContenders, contender) || !posix && slices.Contains(posixContenders, contender)
}

const portableNote = "left out, since only Linux has them: the pinned workloads, memory, the JVM's CPU time and context switches, " +
	"the check for a busy machine, and the contenders "

// A setting is what a run has to work with.
type setting struct {
	cpus int
	jdk  int // the JVM's release, or 0 if there is none
}

// runnable returns the rows that can run, and notes on those that cannot. A JVM that did not start has
// a note of its own.
func (s setting) runnable(chosen []workload) (kept []workload, notes []string) {
	if !host.Linux {
		notes = append(notes, portableNote+strings.Join(linuxContenders, ", "))
	}
	if !posix {
		notes = append(notes, "left out, since only Unix has them: CPU time, context switches, and the contenders "+strings.Join(posixContenders, ", "))
	}
	var needUnix, need64Bits, needTwoCPUs []string
	oldJDK := false
	for _, w := range chosen {
		if w.request.Placement != worker.Anywhere && !host.Linux {
			continue
		}
		if !worker.Has(w.request.Kind) {
			needUnix = append(needUnix, w.name)
			continue
		}
		if w.memory && bits.UintSize < 64 { // these are the workloads with hundreds of threads
			need64Bits = append(need64Bits, w.name)
			continue
		}
		if w.request.Placement == worker.TwoCPUs && s.cpus < 2 {
			needTwoCPUs = append(needTwoCPUs, w.name)
			continue
		}
		w.contenders = slices.DeleteFunc(slices.Clone(w.contenders), func(c string) bool {
			if c == virtualThreads && s.jdk > 0 && s.jdk < virtualThreadJDK {
				oldJDK = true
				return true
			}
			return onJVM(c) && s.jdk == 0 || systemLacks(c)
		})
		if len(w.contenders) > 0 {
			kept = append(kept, w)
		}
	}
	if needUnix != nil {
		notes = append(notes, "left out, since they need a Unix system's threads or clocks: "+strings.Join(needUnix, ", "))
	}
	if need64Bits != nil {
		notes = append(notes, "left out, since their stacks do not fit in a 32-bit process: "+strings.Join(need64Bits, ", "))
	}
	if needTwoCPUs != nil {
		notes = append(notes, "left out, since the run has one CPU: "+strings.Join(needTwoCPUs, ", "))
	}
	if oldJDK {
		notes = append(notes, fmt.Sprintf("%s was left out, since it needs JDK %d or later: name one with -java", virtualThreads, virtualThreadJDK))
	}
	return kept, notes
}
