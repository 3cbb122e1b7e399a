package main

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/verify/embedtest/manual"
)

// startServer runs a DNS server on loopback. It gives onQuery the first label of each name, and answers
// with a TXT record of that label if onQuery returns true.
func startServer(t *testing.T, onQuery func(label string) bool) (address string) {
	conn, err := net.ListenPacket("udp", "127.0.0.1:0")
	require.NoError(t, err)
	var serving sync.WaitGroup
	t.Cleanup(func() { assert.NoError(t, conn.Close()); serving.Wait() })
	serving.Go(func() {
		const headerSize = 12
		for packet := make([]byte, 512); ; {
			n, client, err := conn.ReadFrom(packet)
			if err != nil {
				return
			}
			text := packet[headerSize : headerSize+1+packet[headerSize]] // with its length
			question := packet[headerSize : headerSize+bytes.IndexByte(packet[headerSize:n], 0)+5]
			header := []byte{packet[0], packet[1], 0x81, 0x80, 0, 1, 0, 1, 0, 0, 0, 0}
			record := []byte{0xc0, headerSize, 0, 16, 0, 1, 0, 0, 0, 0, 0, byte(len(text))}
			if onQuery(string(text[1:])) {
				_, _ = conn.WriteTo(slices.Concat(header, question, record, text), client) // it may have gone
			}
		}
	})
	return conn.LocalAddr().String()
}

func forEachQuerier(t *testing.T, test func(*testing.T, querier)) {
	for name, query := range map[string]querier{"wake": resolver.query, "callback": resolver.queryByCallback} {
		t.Run(name, func(t *testing.T) { test(t, query) })
	}
}

func TestTheProgramPrintsTheAnswer(t *testing.T) {
	server := startServer(t, func(string) bool { return true })
	out := testkit.Output(t, manual.Shell(t, testkit.Root(), `go -C examples/clibs run ./cares "$SERVER" example.test`, "SERVER="+server))
	assert.Contains(t, out, "81 80 00 01 00 01")
	assert.Contains(t, out, "mple.test")
}

// Under -asan, this shows that late answers are neither leaked nor used after their callback.
func TestMostQueriesAreCanceledAndTheRestGetTheirOwnAnswers(t *testing.T) {
	forEachQuerier(t, func(t *testing.T, query querier) {
		var cancels sync.Map
		r, err := startResolver(startServer(t, func(label string) bool {
			if cancel, doomed := cancels.Load(label); doomed {
				cancel.(func())()
			}
			return true
		}))
		require.NoError(t, err)
		defer r.stop()
		var all sync.WaitGroup
		for g := range 20 {
			all.Go(func() {
				for i := range 100 {
					label, returned := fmt.Sprintf("q%d-%d", g, i), make(chan struct{})
					ctx, cancel := context.WithCancel(t.Context())
					if i%10 != 0 {
						cancels.Store(label, func() { cancel(); <-returned }) // and only then the answer
					}
					answer, err := query(r, ctx, label+".test")
					close(returned)
					cancel()
					if i%10 != 0 {
						assert.ErrorIs(t, err, context.Canceled)
					} else if assert.NoError(t, err) {
						assert.True(t, bytes.HasSuffix(answer, []byte(label)), "%s got %q", label, answer)
					}
				}
			})
		}
		all.Wait()
	})
}

func TestErrorsOfCAresReachTheCaller(t *testing.T) {
	forEachQuerier(t, func(t *testing.T, query querier) {
		asked := make(chan struct{})
		tell := sync.OnceFunc(func() { close(asked) })
		r, err := startResolver(startServer(t, func(string) bool { tell(); return false }))
		require.NoError(t, err)
		_, err = query(r, t.Context(), "no..label")
		assert.ErrorContains(t, err, "Misformatted")

		errs := make(chan error)
		go func() {
			_, err := query(r, t.Context(), "unanswered.test")
			errs <- err
		}()
		testkit.Receive("the query", asked)
		testkit.WaitFor("its submission to return", func() bool { return testkit.GoroutinesIn("resolver.submit") == 0 })
		r.stop()
		assert.ErrorContains(t, testkit.Receive("its end", errs), "destroyed")
	})
}
