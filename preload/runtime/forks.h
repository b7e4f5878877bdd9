/* Children. One that has a copy of our memory keeps the cache; one that shares it keeps out. */
#ifndef SACACHE_RUNTIME_FORKS_H
#define SACACHE_RUNTIME_FORKS_H

#include <stdbool.h>

/* In a child with a copy of our memory. fork calls it by itself. */
void forks_enter_child(void);

/* Before starting a child in our memory: one that runs beside us, or else one that we wait for. */
void forks_lend_memory(bool for_good);

/*
 * Whether this is the child of a vfork, which has its parent's memory but descriptors, folder and
 * user of its own. It may make our tables forget, but must teach them nothing.
 */
bool forks_memory_is_borrowed(void);

#endif
