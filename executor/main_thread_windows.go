package executor

import "golang.org/x/sys/windows"

// Windows has no call that names a process's first thread, but a Go program initialises its packages there.
var mainThread = windows.GetCurrentThreadId()

func onMainThread() bool { return windows.GetCurrentThreadId() == mainThread }
