#include "device.h"
#include "parker_wake.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

enum { RING_SIZE = 256, MILLISECOND = 1000000 };

/* A ring for one writer and one reader, each of which advances only its own count. */
struct device {
  buffer_t ring[RING_SIZE];
  atomic_uint written, taken;
  uint64_t event;
  atomic_bool stopping;
  pthread_t thread;
};

/* The audio callback. It must never wait, so if Go is far behind it drops the buffer. */
static void on_tick(device_t *device, int64_t tick) {
  unsigned written = device->written;
  if (written - device->taken == RING_SIZE)
    return;
  buffer_t *buffer = &device->ring[written % RING_SIZE];
  buffer->tick = tick;
  for (int i = 0; i < FRAMES; i++)
    buffer->samples[i] = (int16_t)(tick * FRAMES + i); /* a sawtooth */
  device->written = written + 1;
  parker_notify(device->event);
}

static int64_t now(void) {
  struct timespec time;
  if (clock_gettime(CLOCK_MONOTONIC, &time) != 0)
    abort();
  return time.tv_sec * (int64_t)1000000000 + time.tv_nsec;
}

static void *run(void *argument) {
  device_t *device = argument;
  for (int64_t start = now(), tick = 0; !device->stopping;) {
    int64_t early = start + tick * MILLISECOND - now();
    if (early > 0)
      nanosleep(&(struct timespec){.tv_nsec = early}, NULL);
    else
      on_tick(device, tick++);
  }
  return NULL;
}

device_t *device_start(uint64_t event) {
  device_t *device = calloc(1, sizeof *device);
  if (device == NULL)
    return NULL;
  device->event = event;
  int error = pthread_create(&device->thread, NULL, run, device);
  if (error != 0) {
    free(device);
    errno = error;
    return NULL;
  }
  return device;
}

bool device_take(device_t *device, buffer_t *buffer) {
  unsigned taken = device->taken;
  if (taken == device->written)
    return false;
  *buffer = device->ring[taken % RING_SIZE];
  device->taken = taken + 1;
  return true;
}

void device_stop(device_t *device) {
  device->stopping = true;
  if (pthread_join(device->thread, NULL) != 0)
    abort();
  free(device);
}
