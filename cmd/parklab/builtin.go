package main

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/go-parker/parker/cmd/parklab/internal/jvm"
	"github.com/go-parker/parker/cmd/parklab/internal/races"
	"github.com/go-parker/parker/cmd/parklab/internal/report"
	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

const extension = ".park"

//go:embed scenarios/*.park
var builtInFiles embed.FS

// must is for what can fail only if a built-in file is broken.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func builtInNames() (names []string) {
	for _, entry := range must(builtInFiles.ReadDir("scenarios")) {
		names = append(names, strings.TrimSuffix(entry.Name(), extension))
	}
	slices.Sort(names)
	return names
}

func builtIn(name string) *scenario.Scenario {
	data := must(builtInFiles.ReadFile(path.Join("scenarios", name+extension)))
	return must(scenario.Read(name, bytes.NewReader(data)))
}

func builtIns() (all []*scenario.Scenario) {
	for _, name := range builtInNames() {
		all = append(all, builtIn(name))
	}
	return all
}

func listBuiltIns(page report.Page) {
	var rows [][]string
	for _, sc := range builtIns() {
		rows = append(rows, []string{sc.Name, sc.Lesson})
	}
	page.Table(rows)
	fmt.Fprintln(page)
	beside := `, and beside a JVM with "parklab -jvm NAME"`
	if !jvm.Playable {
		beside = ". Playing beside a JVM is left out, since it needs Linux"
	}
	page.Say(`Play one with "parklab NAME"%s. "parklab -race" lists the races. -help has the rest.`, beside)
}

// expand does on Windows what other systems' shells do with a name such as "*.park".
func expand(names []string) (expanded []string) {
	for _, name := range names {
		matches := []string{name}
		if runtime.GOOS == "windows" && strings.ContainsAny(name, "*?") {
			if found, _ := filepath.Glob(name); found != nil { // or else load says what is wrong
				matches = found
			}
		}
		expanded = append(expanded, matches...)
	}
	return expanded
}

// load reads standard input for "-", or else the file of that name, or else the built-in scenario.
func load(name string, stdin io.Reader) (*scenario.Scenario, error) {
	if name == "-" {
		return scenario.Read("stdin", stdin)
	}
	info, err := os.Stat(name)
	if err == nil && !info.IsDir() {
		file, err := os.Open(name)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }() // it was only read
		return scenario.Read(name, file)
	}
	bare := strings.TrimSuffix(strings.ToLower(name), extension)
	switch names := builtInNames(); {
	case slices.Contains(names, bare):
		return builtIn(bare), nil
	case err == nil:
		return nil, fmt.Errorf("%q is a directory: name its files, as in %q", name, path.Join(name, "*"+extension))
	case errors.Is(err, fs.ErrNotExist):
		hint := "parklab with no arguments lists the built-in ones"
		if _, isRace := races.Find(bare); isRace {
			hint = fmt.Sprintf("it is a race, which %q shows", "parklab -race "+bare)
		} else if nearest, found := scenario.Nearest(path.Base(bare), names); found {
			hint = fmt.Sprintf("the nearest built-in is %q", nearest)
		}
		return nil, fmt.Errorf("there is no file or built-in scenario %q: %s", name, hint)
	}
	return nil, err
}
