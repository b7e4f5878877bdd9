/* The former names of prefetch.h. */
#include "cache/prefetch.h"

#define whereabouts_prefetch prefetch_by_hint
