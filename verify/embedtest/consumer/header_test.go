//go:build linux

package consumer_test

import (
	"debug/elf"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
)

const strict = " -Wall -Wextra -Wpedantic -Werror -pthread "

// newCProject is a directory that has parker.c and parker.h and nothing else.
func newCProject(t *testing.T) *consumer {
	t.Parallel()
	c := &consumer{T: t, dir: t.TempDir()}
	for _, name := range []string{"parker.c", "parker.h"} {
		write(t, filepath.Join(c.dir, name), read(t, testkit.Root(), name))
	}
	return c
}

func staleHeader(t *testing.T) string {
	return regexp.MustCompile(`#define PARKER_VERSION \d+`).
		ReplaceAllString(read(t, testkit.Root(), "parker.h"), "#define PARKER_VERSION 0")
}

// declaredFunctions lists the functions of parker.h, which are all that it has outside its types.
func declaredFunctions(t *testing.T) (names []string) {
	declaration := regexp.MustCompile(`(?m)^\w[\w ]*[ *](\w+)\(.*\);$`)
	for _, match := range declaration.FindAllStringSubmatch(read(t, testkit.Root(), "parker.h"), -1) {
		names = append(names, match[1])
	}
	return names
}

func exportedSymbols(t *testing.T, path string) (names []string) {
	file, err := elf.Open(path)
	require.NoError(t, err)
	defer func() { assert.NoError(t, file.Close()) }()
	symbols, err := file.Symbols()
	require.NoError(t, err)
	for _, s := range symbols {
		if s.Section != elf.SHN_UNDEF && elf.ST_BIND(s.Info) != elf.STB_LOCAL {
			assert.Regexp(t, "^parker_", s.Name, "even a hidden name can clash in a static link")
			if elf.ST_VISIBILITY(s.Other) == elf.STV_DEFAULT {
				names = append(names, s.Name)
			}
		}
	}
	return names
}

func TestTwoFilesMakeALibraryForC11AndCXX17(t *testing.T) {
	c := newCProject(t)
	write(t, filepath.Join(c.dir, "main.c"), `#include "parker.h"
#include "parker.h"
int main(void) {
  parker_t *self = parker_retain(parker_attach("main"));
  parker_set_mode(PARKER_ADAPTIVE);
  parker_interrupt(parker_current());
  bool works = PARKER_HEADER_IS_CURRENT() && parker_clear_interrupt();
  parker_unpark(self);
  works = works && parker_park(false, 0) == PARKER_UNPARKED;
  parker_detach();
  parker_release(self);
  return works ? 0 : 1;
}
`)
	c.run("cc -std=c11 -O2" + strict + "-c parker.c")
	c.run("cc -std=c11" + strict + "main.c parker.o && ./a.out")
	c.run("c++ -std=c++17" + strict + "-x c++ main.c -x none parker.o && ./a.out")
	assert.ElementsMatch(t, declaredFunctions(t), exportedSymbols(t, filepath.Join(c.dir, "parker.o")))
}

func TestGoBuildOfTheLibraryExportsNoMore(t *testing.T) {
	c := newCProject(t)
	c.env = []string{"PARKER=" + testkit.Root()}
	c.run(`cc -std=c11 -DPARKER_BINDING -I"$PARKER"` + strict + "-c parker.c")
	assert.ElementsMatch(t, declaredFunctions(t), exportedSymbols(t, filepath.Join(c.dir, "parker.o")))
}

func TestHeaderDeclaresOnlyParkerNames(t *testing.T) {
	c := newCProject(t)
	write(t, filepath.Join(c.dir, "standard.h"), "#include <stdbool.h>\n#include <stdint.h>\n")
	// What the preprocessor makes of the header, macros included, less what the standard ones bring.
	const expand = "cc -std=c11 -E -dD -P "
	own, found := strings.CutPrefix(
		c.run(expand+"-include standard.h parker.h"), c.run(expand+"standard.h"))
	require.True(t, found)
	own = regexp.MustCompile(`\(.*\)`).ReplaceAllString(own, "") // parameters

	language := strings.Fields("define typedef struct enum void int _Bool")
	names := regexp.MustCompile(`[A-Za-z_]\w*`).FindAllString(own, -1)
	require.Contains(t, names, "parker_attach")
	for _, name := range names {
		if !slices.Contains(language, name) {
			assert.Regexp(t, "^(parker$|parker_|PARKER_)", name)
		}
	}
}

func TestParkerCRefusesAStaleHeader(t *testing.T) {
	c := newCProject(t)
	write(t, filepath.Join(c.dir, "parker.h"), staleHeader(t))
	assert.Contains(t, c.fail("cc -fsyntax-only parker.c"), "parker.h is stale")
}

// macOS frees a thread's thread-locals in a key destructor, and later ones find them zeroed.
func TestExitDetachesEvenIfThreadLocalsWereReset(t *testing.T) {
	c := newCProject(t)
	write(t, filepath.Join(c.dir, "main.c"), `#include "parker.c"
static void *run(void *detach_first) {
  parker_t *self = parker_retain(parker_attach(NULL));
  if (detach_first != NULL)
    parker_detach();
  current = NULL;
  attached = false;
  return self;
}
int main(void) {
  for (int i = 0; i < 2; i++) {
    pthread_t thread;
    void *result;
    check(pthread_create(&thread, NULL, run, i == 0 ? NULL : &i), "pthread_create");
    check(pthread_join(thread, &result), "pthread_join");
    parker_t *p = result;
    printf("terminated %d, references %zu; ", parker_state(p) == PARKER_TERMINATED, atomic_load(&p->references));
    parker_release(p);
  }
}
`)
	assert.Equal(t, strings.Repeat("terminated 1, references 1; ", 2), c.run("cc -std=c11"+strict+"main.c && ./a.out"))
}
