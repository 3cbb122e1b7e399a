//go:build linux

package main

import (
	"fmt"
	"os"
	"runtime"
	"time"
)

type usage struct{ goHeap, cHeap, threads, goroutines int }

// measureUsage takes the least of a few readings, since cleanups and thread exits lag a little.
func measureUsage() usage {
	least := readUsage()
	for range 4 {
		time.Sleep(10 * time.Millisecond)
		u := readUsage()
		least = usage{min(least.goHeap, u.goHeap), min(least.cHeap, u.cHeap), min(least.threads, u.threads), min(least.goroutines, u.goroutines)}
	}
	return least
}

func readUsage() usage {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	tasks, err := os.ReadDir("/proc/self/task")
	check(err)
	return usage{int(stats.HeapAlloc), cHeapInUse(), len(tasks), runtime.NumGoroutine()}
}

// outgrows allows for the runtime's idle threads and their records, of which it keeps a varying few.
func (u usage) outgrows(base usage) bool {
	return u.goHeap > base.goHeap+1<<20 || u.cHeap > base.cHeap+512<<10 || u.threads > base.threads+32 || u.goroutines > base.goroutines+4
}

func (u usage) String() string {
	return fmt.Sprintf("Go heap %d KiB, C heap %d KiB, %d OS threads, %d goroutines", u.goHeap>>10, u.cHeap>>10, u.threads, u.goroutines)
}
