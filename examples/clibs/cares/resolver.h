/* A c-ares channel with a thread that drives it, which takes queries from any thread. */
#ifndef RESOLVER_H
#define RESOLVER_H

#include <sys/select.h> /* which ares.h needs */

#include <ares.h>
#include <stdint.h>

typedef struct resolver resolver_t;

/* Starts a resolver that asks only server, such as "127.0.0.1:53". Returns a c-ares status. */
int resolver_start(const char *server, resolver_t **started);

/* Asks for a name's TXT records. c-ares calls back exactly once, with waiter as its void *, and an
 * answer that is valid only during the call. */
void resolver_query(resolver_t *resolver, const char *name, ares_callback callback,
                    uintptr_t waiter);

/* Ends the queries that are left with ARES_EDESTRUCTION, and frees the resolver. */
void resolver_stop(resolver_t *resolver);

#endif
