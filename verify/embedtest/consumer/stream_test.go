//go:build linux

package consumer_test

import (
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
)

// copyStreamHeader takes the step that the package's doc gives.
func (c *consumer) copyStreamHeader() {
	step := regexp.MustCompile(`(?m)^//\t(install .*)$`).FindStringSubmatch(read(c.T, testkit.Root(), "stream", "doc.go"))
	require.NotNil(c, step)
	c.run(step[1])
}

func TestStreamExampleNeedsOnlyTheHeaderStep(t *testing.T) {
	c := newConsumer(t)
	c.follow("depend")
	c.run(`grep -v '^#cgo' "$PARKER"/examples/tone/main.go >main.go && go mod tidy`)
	assert.Contains(t, c.fail("go build"), "parker_stream.h")
	c.copyStreamHeader()
	assert.Equal(t, "played 110 cycles of 440 Hz\n", c.run("go run ."))
	assert.Equal(t, "played 110 cycles of 440 Hz\n", c.run("go mod vendor && go run ."))
}

const streamLibrary = `package main

import "C"

import (
	"context"

	"github.com/go-parker/parker/stream"
)

var port, _ = stream.NewPort(8)
var feed, _ = stream.NewFeed(8)

//export Token
func Token(ofFeed bool) uint64 {
	if ofFeed {
		return feed.Token()
	}
	return port.Token()
}

//export Receive
func Receive() byte {
	message, _ := port.Receive(context.Background(), nil)
	return message[0]
}

func main() {}
`

// The libraries are global, so the second could bind its own calls to the first one's symbols.
const streamHost = `#include "parker_stream.h"
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

static void *copies[2];
#define CALL(copy, type, name) ((type)dlsym(copies[copy], #name))
#define TOKEN(copy, of_feed) CALL(copy, uint64_t (*)(bool), Token)(of_feed)
#define OWN(copy, name) CALL(copy, __typeof__(&name), name)

static void *receive(void *copy) {
  printf("%c\n", CALL(copy != NULL, char (*)(void), Receive)());
  return NULL;
}

int main(void) {
  copies[0] = dlopen("./liba.so", RTLD_NOW | RTLD_GLOBAL);
  copies[1] = dlopen("./libb.so", RTLD_NOW | RTLD_GLOBAL);
  for (int i = 0; i < 2; i++) {
    char byte = 'a' + i;
    uint64_t port = TOKEN(i, false), feed = TOKEN(i, true);
    TOKEN(!i, false); /* so the other has streams too */
    pthread_t thread;
    if (pthread_create(&thread, NULL, receive, i ? &byte : NULL) != 0)
      return 1;
    usleep(20000); /* lets the receiver sleep, though the output is the same if it has not */
    printf("%d %d %d %d ", OWN(!i, parker_post)(port, "x", 1), OWN(!i, parker_close_port)(port),
           (int)OWN(!i, parker_read)(feed, &byte, 1, 1), (int)OWN(i, parker_read)(feed, &byte, 1, 1));
    if (OWN(i, parker_post)(port, &byte, 1) != 0 || pthread_join(thread, NULL) != 0)
      return 1;
  }
}
`

func TestTwoCopiesOfStreamRefuseEachOthersTokens(t *testing.T) {
	c := newConsumer(t)
	c.env = append(c.env, "GOFLAGS=-buildvcs=false") // shares the standard library that the examples build in this mode
	c.follow("depend")
	write(t, filepath.Join(c.dir, "main.go"), streamLibrary)
	write(t, filepath.Join(c.dir, "host", "main.c"), streamHost)
	c.copyStreamHeader()
	c.run("go build -buildmode=c-shared -o liba.so . && cp liba.so libb.so")
	assert.Equal(t, "-2 0 -2 0 a\n-2 0 -2 0 b\n", c.run("cc -I. -pthread host/main.c -ldl && ./a.out"))
}

func TestStreamHeaderServesC11AndCXX17AndIsAllThatIsExported(t *testing.T) {
	c := newCProject(t)
	c.env = []string{"PARKER=" + testkit.Root()}
	write(t, filepath.Join(c.dir, "main.c"), `#include "parker_stream.h"
#include "parker_stream.h"
int main(void) { return parker_post(1, "", 0) != PARKER_CLOSED || parker_read(1, NULL, 1, 0) != PARKER_CLOSED || parker_close_port(1); }
`)
	c.run("cc -std=c11 -O2" + strict + `-c "$PARKER/stream/parker_stream.c" "$PARKER/wake/parker_wake.c"`)
	assert.ElementsMatch(t, []string{"parker_post", "parker_read", "parker_close_port"}, exportedSymbols(t, filepath.Join(c.dir, "parker_stream.o")))
	c.run(`cc -std=c11 -I"$PARKER/stream"` + strict + "main.c *.o && ./a.out")
	c.run(`c++ -std=c++17 -I"$PARKER/stream"` + strict + "-x c++ main.c -x none *.o && ./a.out")
}
