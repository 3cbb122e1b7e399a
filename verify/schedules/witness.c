#include "witness.h"

#include "scheduler.h"

void (*witness)(deed_t deed);

void tell(deed_kind_t kind, const char *object, int64_t value) {
  if (witness != NULL)
    witness((deed_t){kind, object, value});
}

void flaw(deed_kind_t kind, const char *message) {
  if (witness == NULL)
    fail("%s", message);
  tell(kind, "", 0);
}
