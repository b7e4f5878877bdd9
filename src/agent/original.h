/* A posted file, as the agent has it open. */
#ifndef SACACHE_AGENT_ORIGINAL_H
#define SACACHE_AGENT_ORIGINAL_H

#include "store/copying/backlog.h"
#include "store/copying/batch.h"

#include <sys/types.h>

struct original {
    struct post post; /* our own copy, which no member can change */
    long fd;
    uint64_t inode;   /* as of the open */
    void *mapping;    /* of all of it, or NULL */
    uint64_t *seen;   /* for a resident_view */
    bool shows_pages; /* mincore tells the truth, as it does only of files that we could write */
};

/* For one whose post is filled in. False unless the path leads to that regular file, unchanged. */
bool original_open(struct original *original);
void original_close(struct original *original);

/* Asks the server. It is a batch's `is_unchanged`. */
bool original_is_unchanged(void *original);

/*
 * Reads the pages that the kernel has got since the last call, and returns their size. Unless it
 * shows its pages, they are those that `mapper` has touched. `memory` is /proc/self/mem.
 */
uint64_t original_take_resident(struct original *original, struct batch *batch, long memory,
                                pid_t mapper);

#endif
