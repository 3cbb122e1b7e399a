#include "resolver.h"

#include <arpa/nameser.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

struct resolver {
  pthread_t thread;
  int news[2];           /* a pipe that tells the thread to look again */
  pthread_mutex_t mutex; /* guards the rest: a channel is not thread-safe before c-ares 1.23 */
  ares_channel channel;
  bool stopping;
};

static void must(bool ok) {
  if (!ok)
    abort();
}

static void lock(resolver_t *r) {
  must(pthread_mutex_lock(&r->mutex) == 0);
}

static void unlock(resolver_t *r) {
  must(pthread_mutex_unlock(&r->mutex) == 0);
}

static void tell_thread(resolver_t *r) {
  must(write(r->news[1], "", 1) == 1 || errno == EAGAIN);
}

/* Sleeps, without the mutex, until c-ares has something to do, and has it do that. */
static void turn(resolver_t *r) {
  ares_socket_t sockets[ARES_GETSOCK_MAXNUM];
  struct pollfd fds[1 + ARES_GETSOCK_MAXNUM] = {{.fd = r->news[0], .events = POLLIN}};
  int count = 1, bits = ares_getsock(r->channel, sockets, ARES_GETSOCK_MAXNUM);
  for (int i = 0; i < ARES_GETSOCK_MAXNUM - 1; i++) { /* the last one's macro overflows */
    short events = (ARES_GETSOCK_READABLE(bits, i) ? POLLIN : 0) |
                   (ARES_GETSOCK_WRITABLE(bits, i) ? POLLOUT : 0);
    if (events != 0)
      fds[count++] = (struct pollfd){.fd = sockets[i], .events = events};
  }
  struct timeval room, *left = ares_timeout(r->channel, NULL, &room);
  unlock(r);
  must(poll(fds, count, left == NULL ? -1 : left->tv_sec * 1000 + left->tv_usec / 1000 + 1) >= 0 ||
       errno == EINTR);
  char news[256];
  must(fds[0].revents == 0 || read(r->news[0], news, sizeof news) > 0);
  lock(r);
  for (int i = 1; i < count; i++)
    ares_process_fd(r->channel, fds[i].revents & ~POLLOUT ? fds[i].fd : ARES_SOCKET_BAD,
                    fds[i].revents & POLLOUT ? fds[i].fd : ARES_SOCKET_BAD);
}

static void *run(void *resolver) {
  resolver_t *r = resolver;
  lock(r);
  while (!r->stopping)
    turn(r);
  unlock(r);
  return NULL;
}

int resolver_start(const char *server, resolver_t **started) {
  ares_channel channel;
  int status = *server == '\0' ? ARES_EBADSTR : ares_init(&channel);
  if (status != ARES_SUCCESS)
    return status;
  if ((status = ares_set_servers_ports_csv(channel, server)) != ARES_SUCCESS) {
    ares_destroy(channel);
    return status;
  }
  resolver_t *r = *started = calloc(1, sizeof *r);
  must(r != NULL && pipe(r->news) == 0 && fcntl(r->news[1], F_SETFL, O_NONBLOCK) == 0);
  r->channel = channel;
  must(pthread_mutex_init(&r->mutex, NULL) == 0 && pthread_create(&r->thread, NULL, run, r) == 0);
  return ARES_SUCCESS;
}

void resolver_query(resolver_t *r, const char *name, ares_callback callback, uintptr_t waiter) {
  lock(r);
  ares_query(r->channel, name, ns_c_in, ns_t_txt, callback, (void *)waiter);
  unlock(r);
  tell_thread(r);
}

void resolver_stop(resolver_t *r) {
  lock(r);
  r->stopping = true;
  unlock(r);
  tell_thread(r);
  must(pthread_join(r->thread, NULL) == 0 && pthread_mutex_destroy(&r->mutex) == 0);
  ares_destroy(r->channel);
  must(close(r->news[0]) == 0 && close(r->news[1]) == 0);
  free(r);
}
