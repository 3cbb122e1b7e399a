package diag

import (
	"bytes"
	"path"
	"slices"
)

const module = "github.com/go-parker/parker"

// A libraryWait is the call of this module in which an ordinary goroutine is blocked.
type libraryWait struct {
	entry   symbol // the outermost exported function or method
	object  symbol // the outermost method of an exported type, if there is one
	address uint64 // of that method's receiver, or 0
}

// findWait goes by packages and exported names, so that it knows any type that the module has or gains.
// It takes the module's innermost run of calls: a goroutine that blocks in a function which the module
// called for it, such as a Future's task, is not waiting for the module.
func findWait(g *goroutine) (wait libraryWait, found bool) {
	calls := g.calls
	for len(calls) > 0 && isRuntime(calls[0].function) {
		calls = calls[1:]
	}
	depth := 0
	for ; depth < len(calls); depth++ {
		s, ours := parseSymbol(calls[depth].function)
		if !ours {
			break
		}
		if s.isEntry() {
			wait.entry, found = s, true
		}
		if s.hasExportedReceiver() {
			wait.object = s
		}
	}
	if !found || !isBlocked(g.status) && !wait.entry.maySpin() {
		return wait, false
	}
	wait.address = certainAddress(calls[:depth], wait.object)
	return wait, true
}

func hasAnyPrefix(text []byte, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool {
		return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
	})
}

// isRuntime reports whether the function is one through which the module blocks or spins.
func isRuntime(function []byte) bool {
	return hasAnyPrefix(function, "runtime.", "sync.", "sync/atomic.", "internal/", "time.")
}

func isBlocked(status []byte) bool {
	return hasAnyPrefix(status, "select", "chan ", "sync.", "sleep")
}

// certainAddress finds the object among the arguments, as a receiver of its type or as a Waiter's blocker.
func certainAddress(calls []call, object symbol) (address uint64) {
	// These two can sleep with a blocker that is not themselves.
	isBlocker := string(object.receiver) != "Condition" && string(object.receiver) != "Synchronizer"
	for _, c := range calls {
		switch s, _ := parseSymbol(c.function); {
		case string(s.pkg) == "/internal/waiter" && string(s.receiver) == "Waiter" && address == 0:
			_, blocker, _ := bytes.Cut(c.arguments, []byte(", {")) // "receiver, {type, pointer}, ..."
			blocker, _, _ = bytes.Cut(blocker, []byte("}"))
			_, pointer, _ := bytes.Cut(blocker, []byte(", "))
			address = word(pointer)
		case !s.hasExportedReceiver():
		case !bytes.Equal(s.pkg, object.pkg) || !bytes.Equal(s.receiver, object.receiver):
			isBlocker = false // the object waits by way of another
		case !s.isClosure() && !bytes.ContainsRune(s.receiver, '['): // a generic method shows its dictionary there
			if receiver := word(c.firstArgument()); receiver != 0 {
				return receiver
			}
		}
	}
	if !isBlocker || object.receiver == nil {
		return 0
	}
	return address
}

// A symbol is the name of one of the library's functions, such as module + "/locks.(*Mutex).Lock".
type symbol struct {
	pkg      []byte // after the module: "/locks", or empty for the root
	receiver []byte // "Mutex", or nil unless it is a method on a pointer
	name     []byte // "Lock"
}

func parseSymbol(function []byte) (s symbol, ours bool) {
	rest, ours := bytes.CutPrefix(function, []byte(module))
	s.pkg, s.name, _ = bytes.Cut(rest, []byte("."))
	if method, isMethod := bytes.CutPrefix(s.name, []byte("(*")); isMethod {
		s.receiver, s.name, _ = bytes.Cut(method, []byte(")."))
	}
	isLibrary := len(s.pkg) == 0 || hasAnyPrefix(s.pkg, "/locks", "/native", "/wake", "/stream", "/executor", "/internal/")
	return s, ours && isLibrary && !bytes.HasSuffix(s.pkg, []byte("_test"))
}

func isExported(name []byte) bool { return len(name) > 0 && 'A' <= name[0] && name[0] <= 'Z' }

func (s symbol) isPublic() bool { return !bytes.Contains(s.pkg, []byte("/internal/")) }

func (s symbol) hasExportedReceiver() bool { return s.isPublic() && isExported(s.receiver) }

func (s symbol) isClosure() bool { return bytes.Contains(s.name, []byte(".func")) }

// isEntry reports whether users can call s. Any method of an exported type will do, since an iterator
// that was inlined into its caller leaves no exported name.
func (s symbol) isEntry() bool {
	return s.hasExportedReceiver() || s.isPublic() && s.receiver == nil && isExported(s.name) && !s.isClosure()
}

// maySpin reports whether a goroutine can wait in s without ever blocking.
func (s symbol) maySpin() bool { return string(s.pkg) == "/locks/classic" && string(s.name) == "Lock" }

func (s symbol) packageName() string { return path.Base(module + string(s.pkg)) }

func (s symbol) receiverType() string {
	if s.receiver == nil {
		return ""
	}
	return "*" + s.packageName() + "." + string(s.receiver)
}

func (s symbol) String() string {
	if s.receiver == nil {
		return s.packageName() + "." + string(s.name)
	}
	return s.packageName() + ".(*" + string(s.receiver) + ")." + string(s.name)
}
