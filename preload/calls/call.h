/* One intercepted call: make a key, ask the cache, and replay the value or make the real call. */
#ifndef SACACHE_CALLS_CALL_H
#define SACACHE_CALLS_CALL_H

#include "calls/binding.h"

call_server call_serve;

#endif
