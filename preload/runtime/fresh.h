/* The moments at which what others have changed must become visible. */
#ifndef SACACHE_RUNTIME_FRESH_H
#define SACACHE_RUNTIME_FRESH_H

#include "runtime/clock.h"
#include "runtime/module.h"

#include <stdatomic.h>

/* Changes at every barrier and open. A file checked under another value is checked anew. */
extern _Atomic uint32_t fresh_file_epoch;

/* The process has taken a file lock or reaped a child. */
void fresh_barrier(void);

static inline void fresh_recheck_files(void)
{
    atomic_fetch_add(&fresh_file_epoch, 1);
}

/* The time against which deadlines are held. A TTL of a few ticks needs the exact clock. */
static inline int64_t fresh_now(void)
{
    return clock_read(settings.ttl < 4 * CLOCK_TICK_MAX ? CLOCK_MONOTONIC : CLOCK_MONOTONIC_COARSE);
}

/* What was checked after `now` is good while fresh_now() is below this. */
int64_t fresh_deadline(int64_t now);

/*
 * A number for keys, which changes at a barrier and when the TTL runs out. Take it before the real
 * call. It is 0 if the TTL is 0, and nothing should then be cached by it.
 */
uint64_t fresh_period(void);

#endif
