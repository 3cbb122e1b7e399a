package diag

import (
	"errors"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"

	"github.com/go-parker/parker/internal/unbubbled"
)

// DumpOnSignal writes a [Snapshot] to w as text whenever the process gets sig, and the program carries
// on, as the JVM does on SIGQUIT. Signals that come during a dump bring one more. Errors of w are ignored,
// even if it leads to a standard stream whose reader has gone.
//
// It uses signal.Notify, so the signal loses its usual effect: SIGQUIT no longer ends the program. stop
// gives that back, waits for a dump that is being written, and may be called again.
//
// It returns an error for a signal that Go cannot relay or give back, or that a dump itself can raise.
// On Windows it always returns one, which matches [errors.ErrUnsupported]: use [Handler] there.
func DumpOnSignal(sig os.Signal, w io.Writer) (stop func(), err error) {
	if err := checkSignal(sig); err != nil {
		return nil, err
	}
	if w == nil {
		return nil, errors.New("diag: the writer is nil: pass os.Stderr or a file")
	}
	// signal.Stop undoes what Notify did to an ignored signal only for these two.
	staysIgnored := signal.Ignored(sig) && sig != syscall.SIGHUP && sig != syscall.SIGINT
	unbubbled.Do(func() { // signals come from outside any bubble
		signals, ended := make(chan os.Signal, 1), make(chan struct{})
		signal.Notify(signals, sig)
		if staysIgnored {
			discard(sig) // for good: signal.Ignore in stop would also end the program's own Notify
		}
		go func() {
			defer close(ended)
			for range signals {
				dump := Snapshot()
				release := holdOffSIGPIPE() // whatever w is, it may wrap a standard stream
				_ = dump.WriteText(w)       // there is nobody to tell
				release()
			}
		}()
		stop = sync.OnceFunc(func() {
			signal.Stop(signals)
			close(signals)
			<-ended
		})
	})
	return stop, nil
}

// discard takes away the signal's usual effect until release.
func discard(sig os.Signal) (release func()) {
	var unread chan os.Signal
	unbubbled.Do(func() {
		unread = make(chan os.Signal, 1)
		signal.Notify(unread, sig)
	})
	return func() { signal.Stop(unread) }
}

// holdOffSIGPIPE makes a write to a broken standard stream fail, where Go would end the process.
func holdOffSIGPIPE() (release func()) {
	if signal.Ignored(syscall.SIGPIPE) { // which Notify would undo
		return func() {}
	}
	return discard(syscall.SIGPIPE)
}

// guardStandardStream holds off SIGPIPE if w is standard output or standard error.
func guardStandardStream(w io.Writer) (release func()) {
	if w != os.Stdout && w != os.Stderr {
		return func() {}
	}
	return holdOffSIGPIPE()
}
