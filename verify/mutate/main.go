// Mutate breaks the library at one synchronisation point at a time, in a copy, and fails unless the
// tests notice each break. Run it from the root of the repository; arguments choose mutants by name.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A mutant replaces the one occurrence of old in file.
type mutant struct {
	name, file, old, new string
	check                string // the command that has to fail
}

func (m mutant) apply(root string) (original, broken []byte, err error) {
	if original, err = os.ReadFile(filepath.Join(root, m.file)); err != nil {
		return nil, nil, err
	}
	if count := strings.Count(string(original), m.old); count != 1 {
		return nil, nil, fmt.Errorf("mutant %s: its text is in %s %d times, not once", m.name, m.file, count)
	}
	return original, []byte(strings.Replace(string(original), m.old, m.new, 1)), nil
}

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:]); err != nil {
		log.Fatal("FAIL: ", err)
	}
}

func run(names []string) (err error) {
	chosen := slices.DeleteFunc(slices.Clone(mutants), func(m mutant) bool { return len(names) > 0 && !slices.Contains(names, m.name) })
	if len(chosen) < len(names) {
		return fmt.Errorf("not all of %q are in mutants.go", names)
	}
	root, err := os.MkdirTemp("", "parker-mutate")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(root)) }()
	if err := os.CopyFS(root, os.DirFS(".")); err != nil {
		return err
	}
	var survivors []string
	passes := map[string]bool{}
	for _, m := range chosen {
		if !passes[m.check] {
			if out, err := runCheck(root, m.check); err != nil {
				return fmt.Errorf("%s fails with nothing broken:\n%s", m.check, out)
			}
			passes[m.check] = true
		}
		caughtBy, err := try(root, m)
		if err != nil {
			return err
		}
		if caughtBy == "" {
			survivors = append(survivors, m.name)
		}
		log.Printf("%-28s %s", m.name, cmp.Or(caughtBy, "SURVIVED"))
	}
	if len(survivors) > 0 {
		return fmt.Errorf("nothing caught %q", survivors)
	}
	log.Printf("ok: all %d breaks were caught", len(chosen))
	return nil
}

func runCheck(root, command string) ([]byte, error) {
	words := strings.Fields(command)
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir, cmd.Env = root, append(os.Environ(), "PARKER_TEST_PATIENCE=8s")
	return cmd.CombinedOutput()
}

var (
	doesNotBuild = regexp.MustCompile(`\[(build|setup) failed\]|parker\.c:\d+:\d+: error`)
	firstFailure = regexp.MustCompile(`(?m)^(--- FAIL|panic|fatal error|WARNING: DATA RACE|FAIL).{0,90}`)
)

// try returns the first sign of failure that the broken code gave, or "".
func try(root string, m mutant) (caughtBy string, err error) {
	original, broken, err := m.apply(root)
	if err != nil {
		return "", err
	}
	path := filepath.Join(root, m.file)
	if err := os.WriteFile(path, broken, 0o600); err != nil {
		return "", err
	}
	out, failure := runCheck(root, m.check)
	if doesNotBuild.Match(out) {
		return "", fmt.Errorf("mutant %s does not build:\n%s", m.name, out)
	}
	if failure != nil {
		caughtBy = cmp.Or(string(firstFailure.Find(out)), m.check)
	}
	return caughtBy, os.WriteFile(path, original, 0o600)
}
