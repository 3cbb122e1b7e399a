/* One run, in HotSpot's words. A step is named by what the thread did and by the calls that it has
 * made so far, never by a line or an address. */
#ifndef TRACE_H
#define TRACE_H

#include "orderings.h"
#include "witness.h"

#include <stdio.h>

enum { MAX_ROWS = 100 };

/* A step, and the Parker after it. */
typedef struct {
  int thread;
  char text[40];
  bool freed;
  int permit, cur_index, holder;
} row_t;

typedef struct {
  scenario_t scenario;
  int length, switches; /* rows, and changes of thread between them */
  row_t rows[MAX_ROWS];
} trace_t;

/* Returns the deed's row, or NULL if the deed is no step of the protocol. */
const row_t *add_row(trace_t *trace, deed_t deed);

/* Writes tab-separated lines: the mode, the calls of each thread, and the rows. */
void write_trace(const trace_t *trace, FILE *file);

#endif
