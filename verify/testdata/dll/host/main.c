#include "library.h" /* written by go build */
#include "parker.h"
#include "parker_stream.h"
#include "parker_wake.h"

#include <stdio.h>

int main(void) {
  struct Begin_return tokens = Begin(parker_attach("host"));
  if (!parker_complete_bytes(tokens.r0, 42, "bytes", 5) || parker_post(tokens.r1, "post", 4) != 0)
    return 1;
  while (parker_park(false, 0) != PARKER_UNPARKED)
    continue;
  char text[64] = "";
  parker_read(tokens.r2, text, 1, sizeof text - 1);
  fputs(text, stdout);
  return 0;
}
