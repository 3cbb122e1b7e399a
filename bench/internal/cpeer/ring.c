/* The ring of worker/ring.go, on plain pthreads. The caller has seat 0. */
#include "cpeer.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { STOPPED = -1 };

typedef struct {
  _Atomic(parker_t *) parker;
  ring_t *ring;
  pthread_t thread;
} seat_t;

struct ring {
  _Alignas(128) _Atomic int64_t turn;
  _Alignas(128) _Atomic int64_t sent_at, futile;
  pthread_mutex_t sampling;
  _Alignas(128) int64_t hops;
  _Alignas(128) _Atomic(pass_t *) sampled_pass; /* cleared under `sampling` */
  int size;
  seat_t seats[];
};

static void wake(ring_t *ring, int64_t place) {
  if (atomic_load(&ring->sampled_pass) != NULL)
    atomic_store(&ring->sent_at, now());
  parker_unpark(atomic_load(&ring->seats[place].parker));
}

static void sample(ring_t *ring, bool last) {
  int64_t at = now(), sent_at = atomic_exchange(&ring->sent_at, 0);
  require(pthread_mutex_lock(&ring->sampling) == 0, "pthread_mutex_lock failed");
  pass_t *pass = atomic_load(&ring->sampled_pass);
  if (pass != NULL && sent_at != 0)
    add_sample(pass, at - sent_at);
  if (last)
    atomic_store(&ring->sampled_pass, NULL);
  require(pthread_mutex_unlock(&ring->sampling) == 0, "pthread_mutex_unlock failed");
}

static bool take_turn(ring_t *ring, int64_t hop) {
  for (int parks = 0;; parks++) {
    parker_park(false, 0);
    int64_t turn = hop;
    if (atomic_compare_exchange_strong(&ring->turn, &turn, hop + 1))
      break;
    if (turn == STOPPED)
      return false;
    if (parks == 0)
      atomic_fetch_add(&ring->futile, 1);
  }
  if (atomic_load(&ring->sampled_pass) != NULL)
    sample(ring, false);
  return true;
}

static void *take_seat(void *argument) {
  seat_t *seat = argument;
  ring_t *ring = seat->ring;
  parker_t *self = parker_retain(parker_attach(NULL));
  require(self != NULL, "parker_attach failed");
  atomic_store(&seat->parker, self);
  int64_t place = seat - ring->seats, next = (place + 1) % ring->size;
  for (int64_t hop = place; take_turn(ring, hop); hop += ring->size)
    wake(ring, next);
  return NULL;
}

ring_t *ring_new(int size) {
  size_t bytes = (sizeof(ring_t) + (size_t)size * sizeof(seat_t) + 127) / 128 * 128;
  ring_t *ring = aligned_alloc(128, bytes);
  require(ring != NULL, "out of memory");
  memset(ring, 0, bytes);
  require(pthread_mutex_init(&ring->sampling, NULL) == 0, "pthread_mutex_init failed");
  ring->size = size;
  atomic_store(&ring->seats[0].parker, parker_current());
  for (seat_t *seat = ring->seats + 1; seat < ring->seats + size; seat++) {
    seat->ring = ring;
    require(pthread_create(&seat->thread, NULL, take_seat, seat) == 0, "pthread_create failed");
    while (atomic_load(&seat->parker) == NULL)
      sched_yield();
  }
  atomic_store(&ring->turn, 1);
  return ring;
}

static void lap(void *argument) {
  ring_t *ring = argument;
  wake(ring, 1);
  ring->hops += ring->size;
  take_turn(ring, ring->hops);
}

void ring_run(ring_t *ring, pass_t *pass) {
  pass_t laps = {.length = pass->length};
  atomic_store(&ring->sampled_pass, pass->sampled ? pass : NULL);
  repeat(&laps, ring->size < 32 ? 32 / ring->size : 1, lap, ring);
  sample(ring, true);
  pass->ops = laps.ops * ring->size;
  pass->nanos = laps.nanos;
}

void ring_free(ring_t *ring) {
  atomic_store(&ring->turn, STOPPED);
  for (int place = 1; place < ring->size; place++) {
    wake(ring, place);
    require(pthread_join(ring->seats[place].thread, NULL) == 0, "pthread_join failed");
  }
  for (int place = 1; place < ring->size; place++)
    parker_release(atomic_load(&ring->seats[place].parker));
  require(atomic_load(&ring->futile) <= ring->hops * 3 / 4 + 3, "parks keep returning for nothing");
  require(pthread_mutex_destroy(&ring->sampling) == 0, "pthread_mutex_destroy failed");
  free(ring);
}
