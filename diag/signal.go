package diag

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"

	"github.com/go-parker/parker/internal/unbubbled"
)

// The highest signal that package os/signal relays. It ignores others in silence.
const maxSignal = 64

// DumpOnSignal writes a [Snapshot] to w as text whenever the process gets sig, and the program carries
// on, as the JVM does on SIGQUIT. Signals that come during a dump bring one more. Errors of w are ignored.
//
// It uses signal.Notify, so the signal loses its usual effect: SIGQUIT no longer ends the program. stop
// gives that back, waits for a dump that is being written, and may be called again.
func DumpOnSignal(sig os.Signal, w io.Writer) (stop func(), err error) {
	if err := checkSignal(sig); err != nil {
		return nil, err
	}
	if w == nil {
		return nil, errors.New("diag: the writer is nil: pass os.Stderr or a file")
	}
	unbubbled.Do(func() { // signals come from outside any bubble
		signals, ended := make(chan os.Signal, 1), make(chan struct{})
		signal.Notify(signals, sig)
		go func() {
			defer close(ended)
			for range signals {
				_ = Snapshot().WriteText(w) // there is nobody to tell
			}
		}()
		stop = sync.OnceFunc(func() {
			unbubbled.Do(func() { signal.Stop(signals) })
			close(signals)
			<-ended
		})
	})
	return stop, nil
}

func checkSignal(sig os.Signal) error {
	const cure = "use another, such as syscall.SIGQUIT or syscall.SIGUSR1"
	switch number, _ := sig.(syscall.Signal); {
	case number < 1 || number > maxSignal:
		return fmt.Errorf("diag: %v is not a signal of this system: %s", sig, cure)
	case number == syscall.SIGKILL || number == syscall.SIGSTOP:
		return fmt.Errorf("diag: signal %d (%v) cannot be caught: %s", number, sig, cure)
	case number == syscall.SIGURG || number == syscall.SIGPROF:
		return fmt.Errorf("diag: Go's runtime uses signal %d (%v) itself: %s", number, sig, cure)
	}
	return nil
}
