// Tables rewrites the tables of the docs from the stored run in docs/results. In a page, the text
// between the lines "<!-- table NAME -->" and "<!-- end -->" is this program's.
//
// Usage, from the top of the checkout: go run ./bench/tables
package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"

	"github.com/go-parker/parker/bench/internal/report"
)

var pages = []string{"README.md", "docs/benchmark.md"}

func main() {
	log.SetFlags(0)
	for _, page := range pages {
		_, fresh, err := refresh(".", page)
		if err == nil {
			err = os.WriteFile(page, []byte(fresh), 0o644)
		}
		if err != nil {
			log.Fatal("tables: ", err)
		}
	}
}

// runs are the stored runs, as the tables draw on them.
type runs struct {
	main, oneCPU, oneP run
	missing            []error
}

func readRuns(root string) (*runs, error) {
	all := new(runs)
	var failures []error
	read := func(parts ...string) run {
		for i, part := range parts {
			parts[i] = filepath.Join(root, "docs", "results", part+".json")
		}
		r, err := report.ReadParts(parts...)
		failures = append(failures, err)
		return run{r, &all.missing}
	}
	all.main, all.oneCPU, all.oneP = read("parkers", "rings", "locks", "queues", "embedding", "streams", "load"), read("one-cpu"), read("one-p")
	return all, errors.Join(failures...)
}

// refresh returns a page as it is, and as it should be.
func refresh(root, page string) (stored, fresh string, err error) {
	all, err := readRuns(root)
	if err != nil {
		return "", "", err
	}
	text, err := os.ReadFile(filepath.Join(root, page))
	if err != nil {
		return "", "", err
	}
	fresh, err = all.fill(string(text))
	return string(text), fresh, err
}

var block = regexp.MustCompile(`(?s)(<!-- table (\S+) -->\n).*?(<!-- end -->|\z)`)

func (all *runs) fill(page string) (string, error) {
	filled := block.ReplaceAllStringFunc(page, func(old string) string {
		found := block.FindStringSubmatch(old)
		begin, name, end := found[1], found[2], found[3]
		if tables[name] == nil || end == "" {
			all.missing = append(all.missing, fmt.Errorf("the table %q is not in bench/tables, or has no <!-- end -->", name))
			return old
		}
		return begin + tables[name](all) + end
	})
	return filled, errors.Join(all.missing...)
}
