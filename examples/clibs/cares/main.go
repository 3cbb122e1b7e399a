// Cares asks a DNS server for a name's TXT records through c-ares, and prints the bytes of the answer.
//
//	go run ./cares [-callback] [-timeout 10s] ADDRESS:PORT NAME
//
// query.go has the part that uses package wake, and query_by_callback.go the same without it.
package main

import (
	"context"
	"encoding/hex"
	"flag"
	"fmt"
	"log"
	"time"
)

type querier func(resolver, context.Context, string) ([]byte, error)

func main() {
	log.SetFlags(0)
	byCallback := flag.Bool("callback", false, "use an exported callback, not package wake")
	timeout := flag.Duration("timeout", 10*time.Second, "give up after this long")
	flag.Parse()
	if flag.NArg() != 2 {
		log.Fatal("usage: cares [-callback] [-timeout 10s] ADDRESS:PORT NAME")
	}
	query := resolver.query
	if *byCallback {
		query = resolver.queryByCallback
	}
	r, err := startResolver(flag.Arg(0))
	if err != nil {
		log.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), *timeout)
	answer, err := query(r, ctx, flag.Arg(1))
	cancel()
	r.stop()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(hex.Dump(answer))
}
