/* The C end of the round trips to Go. */
#include "_cgo_export.h"
#include "cpeer.h"

#include <errno.h>
#include <pthread.h>
#include <unistd.h>

typedef struct {
  link_t *link;
  pass_t *pass;
  int64_t sent, futile;
} client_t;

static bool take_reply(link_t *link, int64_t *reply) {
  *reply = __atomic_exchange_n(&link->reply, 0, __ATOMIC_ACQUIRE);
  return *reply != 0;
}

static int64_t ask(client_t *client, int64_t request) {
  link_t *link = client->link;
  int64_t reply = 0;
  switch (link->route) {
  case BY_PARKER:
    __atomic_store_n(&link->request, request, __ATOMIC_RELEASE);
    parker_unpark(link->server);
    parker_park(false, 0);
    client->futile += !take_reply(link, &reply);
    while (reply == 0 && !take_reply(link, &reply))
      parker_park(false, 0);
    break;
  case BY_CALLBACK:
    reply = answerRequest(request);
    break;
  case BY_BARE_CALLBACK:
    reply = echoRequest(request);
    break;
  case BY_EVENTFD:
    require(write(link->request_fd, &request, sizeof request) == sizeof request, "write failed");
    while (read(link->reply_fd, &reply, sizeof reply) != sizeof reply)
      require(errno == EINTR, "read failed");
    break;
  }
  return reply;
}

static void round_trip(void *argument) {
  client_t *client = argument;
  client->sent++;
  require(ask(client, client->sent) == client->sent, "the reply is not to the request");
}

static void round_trips_apart(client_t *client) {
  pass_t *pass = client->pass;
  int64_t end = now() + pass->length;
  do {
    sleep_for(client->link->gap);
    int64_t start = now();
    round_trip(client);
    int64_t took = now() - start;
    add_sample(pass, took);
    pass->nanos += took;
    pass->ops++;
  } while (now() < end);
}

static void *run(void *argument) {
  client_t *client = argument;
  if (client->link->route == BY_PARKER) {
    client->link->client = parker_retain(parker_attach("client"));
    require(client->link->client != NULL, "parker_attach failed");
    parker_set_mode(client->link->mode);
  }
  round_trip(client); /* the first call of a new thread costs more */
  if (client->link->gap > 0)
    round_trips_apart(client);
  else
    repeat(client->pass, 16, round_trip, client);
  ask(client, LAST_REQUEST);
  require(client->futile <= client->sent * 3 / 4 + 3, "parks keep returning for nothing");
  return NULL;
}

void client_run(link_t *link, pass_t *pass) {
  client_t client = {.link = link, .pass = pass};
  pthread_t thread;
  require(pthread_create(&thread, NULL, run, &client) == 0, "pthread_create failed");
  require(pthread_join(thread, NULL) == 0, "pthread_join failed");
}
