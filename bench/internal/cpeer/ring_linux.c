/* The ring of worker/ring.go, on plain pthreads. The caller has seat 0. */
#include "cpeer.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { STOP = -1 };

typedef struct {
  _Alignas(128) _Atomic int64_t token;
  int64_t sent_at;
  _Alignas(128) _Atomic(parker_t *) parker;
  ring_t *ring;
  pthread_t thread;
  _Alignas(128) int64_t seen, futile;
} seat_t;

struct ring {
  int size;
  int64_t hops;
  pass_t *pass; /* belongs to whoever has the token */
  seat_t seats[];
};

static void send(seat_t *to, int64_t token, bool sampled) {
  to->sent_at = sampled ? now() : 0;
  atomic_store(&to->token, token);
  parker_unpark(atomic_load(&to->parker));
}

static bool receive(seat_t *seat, int64_t want) {
  for (parker_park(false, 0); atomic_load(&seat->token) == seat->seen; parker_park(false, 0))
    seat->futile++;
  seat->seen = atomic_load(&seat->token);
  if (seat->sent_at != 0)
    add_sample(seat->ring->pass, now() - seat->sent_at);
  require(seat->seen == want || seat->seen == STOP, "the token came out of turn");
  return seat->seen != STOP;
}

static void *take_seat(void *argument) {
  seat_t *seat = argument;
  ring_t *ring = seat->ring;
  parker_t *self = parker_retain(parker_attach(NULL));
  require(self != NULL, "parker_attach failed");
  atomic_store(&seat->parker, self);
  int64_t place = seat - ring->seats;
  for (int64_t token = place; receive(seat, token); token += ring->size)
    send(&ring->seats[(place + 1) % ring->size], token + 1, seat->sent_at != 0);
  return NULL;
}

ring_t *ring_new(int size) {
  size_t bytes = sizeof(ring_t) + (size_t)size * sizeof(seat_t);
  ring_t *ring = aligned_alloc(128, bytes);
  require(ring != NULL, "out of memory");
  memset(ring, 0, bytes);
  ring->size = size;
  ring->seats[0].ring = ring;
  atomic_store(&ring->seats[0].parker, parker_current());
  for (seat_t *seat = ring->seats + 1; seat < ring->seats + size; seat++) {
    seat->ring = ring;
    require(pthread_create(&seat->thread, NULL, take_seat, seat) == 0, "pthread_create failed");
    while (atomic_load(&seat->parker) == NULL)
      sched_yield();
  }
  return ring;
}

static void lap(void *argument) {
  ring_t *ring = argument;
  send(&ring->seats[1], ring->hops + 1, ring->pass->sampled);
  ring->hops += ring->size;
  receive(&ring->seats[0], ring->hops);
}

void ring_run(ring_t *ring, pass_t *pass) {
  pass_t laps = {.length = pass->length};
  ring->pass = pass;
  repeat(&laps, ring->size < 32 ? 32 / ring->size : 1, lap, ring);
  ring->pass = NULL;
  pass->ops = laps.ops * ring->size;
  pass->nanos = laps.nanos;
}

void ring_free(ring_t *ring) {
  int64_t futile = ring->seats[0].futile;
  for (seat_t *seat = ring->seats + 1; seat < ring->seats + ring->size; seat++) {
    send(seat, STOP, false);
    require(pthread_join(seat->thread, NULL) == 0, "pthread_join failed");
    futile += seat->futile;
  }
  for (int i = 1; i < ring->size; i++)
    parker_release(atomic_load(&ring->seats[i].parker));
  require(futile <= 2 * ring->hops + 100, "parks keep returning for nothing");
  free(ring);
}
