/* Children. One that has a copy of our memory keeps the cache; one that shares it keeps out. */
#ifndef SACACHE_RUNTIME_FORKS_H
#define SACACHE_RUNTIME_FORKS_H

#include "cache/lock.h"

#include <sys/types.h>

/* The id of the process that owns this memory, while a child may be running in it. */
extern THREAD_LOCAL pid_t forks_lender;
extern _Atomic pid_t forks_lender_for_good; /* to a child that runs beside us */

bool forks_is_other_process(pid_t owner);

/* In a child with a copy of our memory. fork calls it by itself. */
void forks_enter_child(void);

/* Before starting a child in our memory: one that runs beside us, or else one that we wait for. */
void forks_lend_memory(bool for_good);

/*
 * Whether this is the child of a vfork, which has its parent's memory but descriptors, folder and
 * user of its own. It may make our tables forget, but must teach them nothing.
 */
static inline bool forks_memory_is_borrowed(void)
{
    pid_t owner = forks_lender ? forks_lender : forks_lender_for_good;
    return __builtin_expect(owner, 0) && forks_is_other_process(owner);
}

#endif
