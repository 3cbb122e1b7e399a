// Jack plays a signal through the JACK audio server and records it again. JACK's real-time thread reads
// from a stream.Feed and posts to a stream.Port, and never enters Go. It needs a running server, which
// needs no sound card:
//
//	jackd -d dummy &
//	go run ./jack
package main

import (
	"context"
	"encoding/binary"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/go-parker/parker/stream"
)

func main() {
	log.SetFlags(0)
	ramp := make([]float32, 24000)
	for i := range ramp {
		ramp[i] = float32(i+1) / float32(len(ramp))
	}
	heard, err := playAndRecord(context.Background(), ramp)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("recorded %d samples; the same as were played: %v\n", len(heard), slices.Equal(ramp, heard))
}

// playAndRecord leaves out silence, which is what plays whenever Go is late. So no sample may be 0.
func playAndRecord(ctx context.Context, signal []float32) (heard []float32, err error) {
	recorded, err := stream.NewPort(16 << 20) // over a minute at 48 kHz
	if err != nil {
		return nil, err
	}
	defer recorded.Close()
	toPlay, err := stream.NewFeed(16 << 10)
	if err != nil {
		return nil, err
	}
	defer toPlay.Close()
	client, err := openDuplex(ctx, recorded, toPlay)
	if err != nil {
		return nil, err
	}
	defer client.close()

	go binary.Write(toPlay, binary.NativeEndian, signal) //nolint:errcheck // it fails only after our own Close
	for period := []byte(nil); len(heard) < len(signal); {
		if period, err = recorded.Receive(ctx, period[:0]); err != nil {
			return heard, fmt.Errorf("the recording stopped: %w", err)
		}
		if n := recorded.Dropped(); n > 0 {
			return heard, fmt.Errorf("the recording lost %d periods", n)
		}
		for bits := range slices.Chunk(period, 4) {
			if sample := math.Float32frombits(binary.NativeEndian.Uint32(bits)); sample != 0 {
				heard = append(heard, sample)
			}
		}
	}
	return heard, nil
}
