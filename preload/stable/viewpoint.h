/* Who the process is and which mounts it sees. Members share answers only if all of it agrees. */
#ifndef SACACHE_STABLE_VIEWPOINT_H
#define SACACHE_STABLE_VIEWPOINT_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>

/* A digest of it, or 0 if it cannot be told. */
uint64_t viewpoint_digest(void);

static inline bool everybody_may_search(const struct stat *folder)
{
    return !(~folder->st_mode & (S_IXUSR | S_IXGRP | S_IXOTH));
}

/* These two hold after that. */
bool viewpoint_may_search(const struct stat *folder); /* by its mode */
bool viewpoint_access_differs(void);                  /* access judges by other rights than open */

/* It is changing, or has. With `for_good`, in a way that no digest would show. */
void viewpoint_forget(bool for_good);

#endif
