/* One intercepted call: make a key, ask the cache, and replay the value or make the real call. */
#ifndef SACACHE_CALLS_CALL_H
#define SACACHE_CALLS_CALL_H

#include "calls/binding.h"

/*
 * Returns true with the result in the frame; or false, for the stub to jump to the real function
 * and leave no frame of ours behind.
 */
bool call_serve(struct binding *binding, struct frame *frame);

#endif
