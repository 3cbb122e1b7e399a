package main

/*
#cgo pkg-config: jack
#cgo CFLAGS: -I${SRCDIR}/../../../stream
#include "parker_stream.h"
#include <jack/jack.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  uint64_t recorded, to_play;
  jack_client_t *client;
  jack_port_t *in, *out;
} duplex_t;

// JACK calls this on its real-time thread, once for each period.
static int process(jack_nframes_t frames, void *duplex) {
  duplex_t *d = duplex;
  parker_post(d->recorded, jack_port_get_buffer(d->in, frames), frames * sizeof(float));
  float *out = jack_port_get_buffer(d->out, frames);
  memset(out, 0, frames * sizeof(float)); // silence, if Go is late
  parker_read(d->to_play, out, sizeof(float), frames);
  return 0;
}

// JACK allows this only what a signal handler may do.
static void server_gone(void *duplex) {
  parker_close_port(((duplex_t *)duplex)->recorded);
}

static bool start(duplex_t *d) {
  if ((d->client = jack_client_open("parker", JackNoStartServer, NULL)) == NULL)
    return false;
  jack_on_shutdown(d->client, server_gone, d);
  d->in = jack_port_register(d->client, "in", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
  d->out = jack_port_register(d->client, "out", JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0);
  return d->in && d->out && jack_set_process_callback(d->client, process, d) == 0 &&
         jack_activate(d->client) == 0 &&
         jack_connect(d->client, jack_port_name(d->out), jack_port_name(d->in)) == 0;
}
*/
import "C"

import (
	"context"
	"errors"
	"unsafe"

	"github.com/go-parker/parker/stream"
)

// A duplex is a JACK client whose output is wired to its own input. Samples are float32s.
type duplex struct{ c *C.duplex_t }

// openDuplex posts each period that it records as one message.
func openDuplex(ctx context.Context, recorded *stream.Port, toPlay *stream.Feed) (*duplex, error) {
	d := &duplex{(*C.duplex_t)(C.malloc(C.sizeof_duplex_t))}
	*d.c = C.duplex_t{recorded: C.uint64_t(recorded.Token()), to_play: C.uint64_t(toPlay.Token())}
	var err error
	if !C.start(d.c) {
		err = errors.New("cannot join a JACK server: start one, as with jackd -d dummy")
	}
	for err == nil && C.jack_port_connected(d.c.in) == 0 { // a connection takes effect in a later period
		_, err = recorded.Receive(ctx, nil)
	}
	if err != nil {
		d.close()
		return nil, err
	}
	return d, nil
}

func (d *duplex) close() {
	if d.c.client != nil {
		C.jack_client_close(d.c.client)
	}
	C.free(unsafe.Pointer(d.c))
}
