/* A stand-in for an audio device: a thread that fills one buffer every millisecond. */
#include <stdbool.h>
#include <stdint.h>

enum { FRAMES = 48 /* a millisecond at 48 kHz */ };

typedef struct {
  int64_t tick; /* from 0; a gap means that the ring was full */
  int16_t samples[FRAMES];
} buffer_t;

typedef struct device device_t;

/* The device notifies the event after each buffer. Returns NULL and sets errno if it fails. */
device_t *device_start(uint64_t event);

/* Takes the oldest buffer, if there is one. One caller at a time. */
bool device_take(device_t *device, buffer_t *buffer);

void device_stop(device_t *device);
