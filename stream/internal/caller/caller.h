#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  enum { CALL_POST, CALL_READ, CALL_CLOSE } verb;
  uint64_t token;
  size_t size, count;
} call_t;

ptrdiff_t make_call(call_t call, void *data);
bool call_keeps_errno(call_t call, void *data);

/* Posts numbered messages from each of several new threads, and tries again while the port is full.
 * Message n of thread t has the bytes t, n and then n % 50 more of n. It stops early at
 * PARKER_CLOSED. Returns how many the port accepted. */
size_t post_from_threads(uint64_t port, int threads, size_t each);

/* Reads up to total items on a new thread, a varying few at a time, until the feed is closed. */
size_t read_on_thread(uint64_t feed, void *items, size_t size, size_t total);
