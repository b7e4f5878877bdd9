/*
 * A hold says that a dependency is being changed: during a call, or while a file is open for
 * writing. Nothing that depends on it is trusted meanwhile, so a member that is killed in between
 * leaves no stale answer. A hold ends with its process at the latest.
 */
#ifndef SACACHE_STORE_HOLDS_H
#define SACACHE_STORE_HOLDS_H

#include "store/invalidation.h"

#include <sys/types.h>

/* Stands for this process, across exec too. */
uint64_t holds_own_owner(void);

/* For a process in the same namespace. */
static inline uint64_t holds_owner_beside(uint64_t owner, pid_t process)
{
    return owner >> 32 << 32 | (uint32_t)process;
}

/* Returns the hold, or 0 if all are taken. */
uint16_t holds_take(struct change_counters *counters, uint64_t owner, uint64_t dependency);

/* Each does nothing unless `owner` has that hold. */
void holds_release(struct change_counters *counters, uint64_t owner, uint16_t hold, bool changed);
void holds_copy(struct change_counters *counters, uint64_t owner, uint16_t hold, uint64_t heir);

void holds_release_all(struct change_counters *counters, uint64_t owner);
void holds_copy_all(struct change_counters *counters, uint64_t owner, uint64_t heir);

/* Releases those of processes that are gone, and counts the rest. 0 stands for any dependency. */
unsigned holds_count(struct change_counters *counters, uint64_t dependency);

/* If it finds an abandoned hold, that invalidates. So ask invalidation_last afterwards. */
static inline bool holds_exist(struct change_counters *counters, uint64_t dependency)
{
    return counters->hold_filter[dependency % HOLDS_MAX] && holds_count(counters, dependency);
}

#endif
