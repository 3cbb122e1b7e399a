//go:build linux

package consumer_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/testkit"
)

// The library imports the root package too, since both must fit in one program.
const wakeLibrary = `package main

import "C"

import (
	"context"

	_ "github.com/go-parker/parker"
	"github.com/go-parker/parker/wake"
)

var (
	completion *wake.Completion
	event      *wake.Event
)

//export Begin
func Begin() (uint64, uint64) {
	completion, _ = wake.NewCompletion()
	event, _ = wake.NewEvent()
	completion.Done() // both now rely on the dispatcher
	go func(notices <-chan struct{}) {
		<-notices
		event.Close()
	}(event.C())
	return completion.Token(), event.Token()
}

//export End
func End() int64 {
	result, _ := completion.Wait(context.Background())
	return result
}

func main() {}
`

const wakeHost = `#include "libapp.h"
#include "parker.h"
#include "parker_wake.h"
#include <sched.h>
#include <signal.h>
#include <stdio.h>

static struct Begin_return tokens;

static void on_signal(int signal) { parker_complete(tokens.r0, signal == SIGUSR1 ? 42 : 0); }

int main(void) {
  if (parker_notify(1) || parker_attach("main") == NULL) /* perhaps before Go has started */
    return 1;
  tokens = Begin();
  while (parker_notify(tokens.r1)) /* until Go has seen one, and closed the event */
    sched_yield();
  sigaction(SIGUSR1, &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_ONSTACK}, NULL);
  raise(SIGUSR1);
  printf("%d\n", (int)End());
}
`

func TestACMainWakesAGoLibrary(t *testing.T) {
	for mode, library := range map[string]string{"c-archive": "libapp.a", "c-shared": "libapp.so"} {
		t.Run(mode, func(t *testing.T) {
			c := newConsumer(t)
			c.env = append(c.env, "GOFLAGS=-buildvcs=false") // shares the standard library that the examples build in this mode
			c.follow("depend")
			write(t, filepath.Join(c.dir, "main.go"), wakeLibrary)
			write(t, filepath.Join(c.dir, "host", "main.c"), wakeHost)
			c.follow("headers")
			c.follow("wake header")
			c.run("go build -buildmode=" + mode + " -o " + library + " .")
			assert.Equal(t, "42\n", c.run(`cc -I. -pthread host/main.c "$PWD/`+library+`" && ./a.out`))
		})
	}
}

func TestWakeHeaderServesC11AndCXX17AndIsAllThatIsExported(t *testing.T) {
	c := newCProject(t)
	c.env = []string{"WAKE=" + filepath.Join(testkit.Root(), "wake")}
	write(t, filepath.Join(c.dir, "main.c"), `#include "parker_wake.h"
#include "parker_wake.h"
int main(void) { return parker_notify(1) || parker_complete(1, 0) || parker_complete_bytes(1, 0, "", 1); }
`)
	for _, bell := range []string{"-DPARKER_WAKE_PIPE", ""} {
		c.run("cc -std=c11 -O2 " + bell + strict + `-c "$WAKE/parker_wake.c"`)
		assert.ElementsMatch(t, []string{"parker_notify", "parker_complete", "parker_complete_bytes"}, exportedSymbols(t, filepath.Join(c.dir, "parker_wake.o")))
	}
	c.run(`cc -std=c11 -I"$WAKE"` + strict + "main.c parker_wake.o && ./a.out")
	c.run(`c++ -std=c++17 -I"$WAKE"` + strict + "-x c++ main.c -x none parker_wake.o && ./a.out")
}
