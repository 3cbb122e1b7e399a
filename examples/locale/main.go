//go:build unix

// Locale drives a thread-affine C library, the per-thread locales of uselocale. Each locale gets an
// executor, and any goroutine makes calls on it.
//
// Usage:
//
//	locale [NAME...]
//
// The names are those that "locale -a" lists, by default C and C.UTF-8.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"
	"sync"
)

var words = []string{"façade", "ещё", "parker"}

// shout sends each word from a goroutine of its own.
func shout(name string) (string, error) {
	locale, err := openLocale(name)
	if err != nil {
		return "", err
	}
	defer locale.close()

	upper, errs := make([]string, len(words)), make([]error, len(words))
	var callers sync.WaitGroup
	for i, word := range words {
		callers.Go(func() { upper[i], errs[i] = locale.toUpper(context.Background(), word) })
	}
	callers.Wait()
	return strings.Join(upper, " "), errors.Join(errs...)
}

func main() {
	log.SetFlags(0)
	names := os.Args[1:]
	if len(names) == 0 {
		names = []string{"C", "C.UTF-8"}
	}
	for _, name := range names {
		text, err := shout(name)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %s\n", name, text)
	}
}
