// Libuv reads a file through libuv, with one goroutine for each block, and prints its SHA-256.
//
//	go run ./libuv [-callback] [-timeout 1m] FILE
//
// read.go has the part that uses package wake, and read_by_callback.go the same without it.
package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"sync"
	"time"
)

const blockSize = 4096

type reader func(loop, context.Context, *os.File, []byte, int64) (int, error)

func main() {
	log.SetFlags(0)
	byCallback := flag.Bool("callback", false, "use an exported callback, not package wake")
	timeout := flag.Duration("timeout", time.Minute, "give up after this long")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: libuv [-callback] [-timeout 1m] FILE")
	}
	read := loop.read
	if *byCallback {
		read = loop.readByCallback
	}
	ctx, cancel := context.WithTimeout(context.Background(), *timeout)
	data, err := readFile(ctx, read, flag.Arg(0))
	cancel()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%x\n", sha256.Sum256(data))
}

func readFile(ctx context.Context, read reader, path string) (data []byte, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	l, err := startLoop()
	if err != nil {
		return nil, err
	}
	defer l.stop()

	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	data = make([]byte, info.Size())
	var blocks sync.WaitGroup
	for start := 0; start < len(data); start += blockSize {
		blocks.Go(func() {
			for at, end := start, min(start+blockSize, len(data)); at < end; {
				n, err := read(l, ctx, file, data[at:end], int64(at))
				if err != nil {
					fail(fmt.Errorf("read %s: %w", path, err))
					return
				}
				at += n
			}
		})
	}
	blocks.Wait()
	return data, context.Cause(ctx)
}
