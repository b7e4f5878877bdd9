/* Calls that set the process's limits. */
#include "watch/wrap.h"

#define SETS_LIMIT(name, resource, limit)                                                          \
    WRAP_AROUND(name, (limit) ? event_limit_changed((int)(resource)) : (void)0)

SETS_LIMIT(setrlimit, a, b)
SETS_LIMIT(setrlimit64, a, b)
SETS_LIMIT(prlimit, b, c)
SETS_LIMIT(prlimit64, b, c)
