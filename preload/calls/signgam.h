/* lgamma and its family leave the result's sign in a global variable. */
#ifndef SACACHE_CALLS_SIGNGAM_H
#define SACACHE_CALLS_SIGNGAM_H

#include "calls/binding.h"
#include "calls/objects.h"

/* Sets `*variable` if this function writes it. Returns false if that could not be replayed. */
bool signgam_locate(const struct object *object, const char *name, int **variable);

/* Just after the real call: 1, -1, or 0 if it cannot be known. */
int signgam_after(const struct binding *binding, const struct frame *frame);

#endif
