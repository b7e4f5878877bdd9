/* Children. One that has a copy of our memory keeps the cache; one that shares it keeps out. */
#ifndef SACACHE_RUNTIME_FORKS_H
#define SACACHE_RUNTIME_FORKS_H

#include <stdbool.h>

void forks_start(void);

/*
 * Whether this is the child of a vfork, which has its parent's memory but descriptors, folder and
 * user of its own. It may make our tables forget, but must teach them nothing.
 */
bool forks_memory_is_borrowed(void);

#endif
