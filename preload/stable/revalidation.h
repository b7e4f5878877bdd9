/* Finds the binding of each name that a walk comes to, and asks the kernel where it is in doubt. */
#ifndef SACACHE_STABLE_REVALIDATION_H
#define SACACHE_STABLE_REVALIDATION_H

#include "stable/walk.h"

/* For the name that the walk has just added to its path. False if it gave up. */
bool revalidation_find(struct walk *walk, const char *name, size_t length);

/* For a lookup's node: asks again. `forces` it past the client's cache even if it is fresh. */
bool revalidation_refresh(struct lookup *lookup, bool forces);

/* The same from a descriptor that a real open of it has just given, in place of any request. */
bool revalidation_take_from(struct lookup *lookup, int fd);

/* Has members announce what they change on its device. Returns whether they did not before. */
bool revalidation_add_device(const struct binding *binding);

/* Beyond doubt. The folder's path is the first `length` bytes of `path`. */
bool revalidation_may_search(const struct node *folder, char *path, size_t length);

#endif
