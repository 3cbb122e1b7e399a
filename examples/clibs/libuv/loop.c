#include "loop.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <uv.h>

struct request {
  uv_fs_t fs;
  request_t *next;
  int fd;
  int64_t offset;
  uv_buf_t buffer;
  finish_t finish;
  uint64_t waiter;
  char data[];
};

/* Of libuv's calls only uv_async_send is safe from other threads, hence the queue. */
struct loop {
  uv_loop_t uv;
  uv_thread_t thread;
  uv_async_t news;
  uv_mutex_t mutex;
  request_t *first, **last;
  bool stopping;
};

static atomic_long alive;

static void must(int status) {
  if (status != 0)
    abort();
}

static void on_read(uv_fs_t *fs) {
  request_t *request = fs->data;
  int64_t result = fs->result;
  uv_fs_req_cleanup(fs);
  request->finish(request->waiter, result); /* from here on the request is Go's */
}

static void on_news(uv_async_t *news) {
  loop_t *loop = news->data;
  uv_mutex_lock(&loop->mutex);
  request_t *next = loop->first;
  loop->first = NULL, loop->last = &loop->first;
  bool stopping = loop->stopping;
  uv_mutex_unlock(&loop->mutex);

  while (next != NULL) {
    request_t *r = next;
    next = r->next;
    int refusal = uv_fs_read(&loop->uv, &r->fs, r->fd, &r->buffer, 1, r->offset, on_read);
    if (refusal != 0)
      r->finish(r->waiter, refusal);
  }
  if (stopping)
    uv_close((uv_handle_t *)news, NULL);
}

static void run(void *loop) {
  must(uv_run(&((loop_t *)loop)->uv, UV_RUN_DEFAULT));
}

loop_t *loop_start(void) {
  loop_t *loop = calloc(1, sizeof *loop);
  int status = loop == NULL ? UV_ENOMEM : uv_loop_init(&loop->uv);
  if (status != 0) {
    free(loop);
    errno = -status;
    return NULL;
  }
  loop->last = &loop->first;
  loop->news.data = loop;
  must(uv_mutex_init(&loop->mutex));
  must(uv_async_init(&loop->uv, &loop->news, on_news));
  must(uv_thread_create(&loop->thread, run, loop));
  return loop;
}

void loop_stop(loop_t *loop) {
  uv_mutex_lock(&loop->mutex);
  loop->stopping = true;
  must(uv_async_send(&loop->news)); /* under the mutex, or the handle might be closed already */
  uv_mutex_unlock(&loop->mutex);
  must(uv_thread_join(&loop->thread));
  must(uv_loop_close(&loop->uv));
  uv_mutex_destroy(&loop->mutex);
  free(loop);
}

request_t *loop_read(loop_t *loop, int fd, size_t length, int64_t offset, finish_t finish,
                     uint64_t waiter) {
  request_t *r = malloc(sizeof *r + length);
  if (r == NULL)
    return NULL;
  *r = (request_t){.fs.data = r, .fd = fd, .offset = offset, .finish = finish, .waiter = waiter};
  r->buffer = (uv_buf_t){.base = r->data, .len = length};
  alive++;

  uv_mutex_lock(&loop->mutex);
  *loop->last = r, loop->last = &r->next;
  uv_mutex_unlock(&loop->mutex);
  must(uv_async_send(&loop->news));
  return r;
}

const char *request_data(const request_t *request) {
  return request->data;
}

void request_free(request_t *request) {
  alive -= request != NULL;
  free(request);
}

long requests_alive(void) {
  return alive;
}
