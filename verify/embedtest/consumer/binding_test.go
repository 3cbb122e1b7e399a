//go:build linux

package consumer_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/verify/embedtest/manual"
)

// newBinding is a module with its copy of parker_wake.h, and program as main.go.
func newBinding(t *testing.T, program string) *consumer {
	c := newConsumer(t)
	c.follow("depend")
	write(t, filepath.Join(c.dir, "main.go"), program)
	c.follow("wake header")
	return c
}

func TestTheReadmesProgram(t *testing.T) {
	assert.Equal(t, manual.Block(t, "quick start output"), newBinding(t, manual.Block(t, "quick start")).follow("run"))
}

func TestTheGuidesPrograms(t *testing.T) {
	for block, want := range map[string]string{
		"park": "42\n", "lent memory": "144 <nil>\n", "event": "1000\n", "port": "1\n2\n3\n0 dropped\n", "feed": "15\n",
		"hosted loop": "frame 1\nframe 2\nframe 3\n",
	} {
		t.Run(block, func(t *testing.T) {
			c := newBinding(t, manual.Block(t, block))
			c.follow("headers")
			assert.Equal(t, want, c.follow("run"))
		})
	}
}

func TestVendoringKeepsAHeaderOnlyBesideGoFiles(t *testing.T) {
	c := newBinding(t, "package main\n\nimport _ \"example.com/binding\"\n\nfunc main() {}\n")
	write(t, filepath.Join(c.dir, "binding", "go.mod"), "module example.com/binding\n")
	write(t, filepath.Join(c.dir, "binding", "binding.go"), `package binding

// #cgo CFLAGS: -I${SRCDIR}/include
// #include "parker_wake.h"
import "C"

import _ "github.com/go-parker/parker/wake"

var _ = C.parker_notify(0)
`)
	c.run(`mkdir binding/include; mv parker_wake.h binding/include
		go mod edit -require=example.com/binding@v0.0.0 -replace=example.com/binding=./binding
		go run .; go mod vendor`)
	assert.Contains(t, c.fail("go run ."), "parker_wake.h")
	c.run("mv binding/include/parker_wake.h binding; go mod vendor; go run .")
}

const pluginLoader = `package main

/*
#cgo LDFLAGS: -ldl
EXPORT
#include <dlfcn.h>
#include <stdint.h>

static const char *run_plugin(uint64_t token) {
  void *plugin = dlopen("./plugin.so", RTLD_NOW);
  if (plugin == 0)
    return dlerror();
  ((void (*)(uint64_t))dlsym(plugin, "answer"))(token);
  return 0;
}
*/
import "C"

import (
	"context"
	"fmt"
	"log"

	"github.com/go-parker/parker/wake"
)

func main() {
	c, _ := wake.NewCompletion()
	if problem := C.run_plugin(C.uint64_t(c.Token())); problem != nil {
		log.Fatal(C.GoString(problem))
	}
	result, _ := c.Wait(context.Background())
	fmt.Println(result, string(c.Bytes()))
}
`

func TestALibraryLoadedWithDlopenFindsTheCallsOnceTheyAreExported(t *testing.T) {
	c := newBinding(t, strings.Replace(pluginLoader, "EXPORT", "", 1))
	write(t, filepath.Join(c.dir, "plugin", "plugin.c"), `#include "parker_wake.h"
void answer(uint64_t token) { parker_complete_bytes(token, 7, "plugin", 6); }
`)
	c.run("cc -I. -shared -fPIC -o plugin.so plugin/plugin.c")
	assert.Contains(t, c.fail("go run ."), "undefined symbol: parker_complete_bytes")
	write(t, filepath.Join(c.dir, "main.go"), strings.Replace(pluginLoader, "EXPORT", manual.Block(t, "dlopen"), 1))
	assert.Equal(t, "7 plugin\n", c.follow("run"))
}

const oneCopy = `package main

// #include "parker_wake.h"
import "C"

import "github.com/go-parker/parker/wake"

//export NewToken
func NewToken() uint64 {
	c, _ := wake.NewCompletion()
	return c.Token()
}

//export CompleteWithin
func CompleteWithin(token uint64) bool { return bool(C.parker_complete(C.uint64_t(token), 0)) }

func main() {}
`

const hostOfTwoCopies = `#include <assert.h>
#include <dlfcn.h>
#include <stdbool.h>
#include <stdint.h>

int main(void) {
  void *copies[] = {dlopen("./a.so", RTLD_NOW | RTLD_GLOBAL), dlopen("./b.so", RTLD_NOW | RTLD_GLOBAL)};
  assert(copies[0] && copies[1]);
  uint64_t (*new_token[2])(void);
  bool (*complete[2])(uint64_t, int64_t), (*complete_within[2])(uint64_t);
  for (int i = 0; i < 2; i++) {
    new_token[i] = dlsym(copies[i], "NewToken");
    complete[i] = dlsym(copies[i], "parker_complete");
    complete_within[i] = dlsym(copies[i], "CompleteWithin");
  }
  for (int round = 0; round < 100; round++) {
    uint64_t tokens[] = {new_token[0](), new_token[1]()};
    assert(!complete[0](tokens[1], 0) && !complete[1](tokens[0], 0));
    for (int i = 0; i < 2; i++)
      assert(round % 2 ? complete[i](tokens[i], 0) : complete_within[i](tokens[i]));
  }
}
`

func TestTwoCopiesInOneProcessRefuseEachOthersTokens(t *testing.T) {
	c := newBinding(t, oneCopy)
	c.env = append(c.env, "GOFLAGS=-buildvcs=false") // shares the standard library that the examples build in this mode
	write(t, filepath.Join(c.dir, "host", "main.c"), hostOfTwoCopies)
	c.run("go build -buildmode=c-shared -o a.so .; cp a.so b.so; cc host/main.c -ldl; ./a.out")
}
