package diag

import (
	"errors"
	"fmt"
	"os"
)

// Go relays only the console's requests to end the program here, and cannot tell Ctrl-Break from Ctrl-C.
func checkSignal(os.Signal) error {
	return fmt.Errorf("diag: Windows has no signal to ask for a dump with (%w): serve diag.Handler, or call diag.Snapshot", errors.ErrUnsupported)
}
