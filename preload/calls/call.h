/* One intercepted call: make a key, ask the cache, and replay the value or make the real call. */
#ifndef SACACHE_CALLS_CALL_H
#define SACACHE_CALLS_CALL_H

#include "calls/binding.h"

call_server call_serve;

/* Only shows the call's key to the doorkeeper, and returns whether that has seen it before. */
bool call_sample(struct binding *binding, struct frame *frame);

#endif
