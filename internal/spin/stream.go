package spin

import "runtime"

// LetPostsGather idles for about a microsecond, for a receiver that has found its port empty. One that
// went to sleep at once would have a busy C thread give a notice for every few messages.
func LetPostsGather() {
	if runtime.NumCPU() > 1 {
		Idle(2000)
	}
}
