/* The change counters of this process, and the run that it belongs to. */
#ifndef SACACHE_STABLE_MEMBERSHIP_H
#define SACACHE_STABLE_MEMBERSHIP_H

#include "runtime/clock.h"
#include "store/binding.h"

/* Its counters are NULL unless the process has stable folders, or shares with one that may. */
extern struct trust trust;

/* At start-up. False if there is no memory. */
bool membership_start(void);

/* Whether any member may have cached something that this process can change. */
static inline bool changes_matter(void)
{
    return __builtin_expect(trust.counters != NULL, false) && trust.counters->in_use;
}

static inline int64_t calendar_now(void)
{
    return clock_read(CLOCK_REALTIME_COARSE);
}

/* For binding_is_fresh. */
static inline int64_t trust_now(void)
{
    return trust_needs_calendar(&trust) ? calendar_now() : 0;
}

/* Whether a stable folder lies there. Errs towards yes. */
static inline bool device_is_stable(uint64_t device)
{
    return trust.counters->devices & filter_bit(device);
}

#endif
