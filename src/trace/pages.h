/* Splits a request of a block trace, which is an offset and a size, into the pages it touches. */
#ifndef SACACHE_TRACE_PAGES_H
#define SACACHE_TRACE_PAGES_H

#include <stddef.h>
#include <stdint.h>

enum {
    SECTOR_SIZE = 512,
    RUN_KEYS_MAX = 1 << 24
};

/* All in bytes. */
struct paging {
    uint64_t page_size;   /* 0 if each request is one key, whatever its size */
    uint64_t offset_unit; /* in the options, 0 leaves it to the trace */
    uint64_t size_unit;   /* the same */
};

/* Consecutive keys that are yet to be handed out. */
struct key_run {
    uint64_t next;
    uint64_t left;
};

/* Returns what is wrong with the request, or NULL. A size of 0 touches no page. */
const char *pages_of_request(struct paging paging, uint64_t offset, uint64_t size,
                             struct key_run *pages);

static inline size_t key_run_take(struct key_run *run, uint64_t *keys, size_t room)
{
    size_t count = run->left < room ? run->left : room;
    uint64_t first = run->next;
    for (size_t i = 0; i < count; i++) {
        keys[i] = first + i;
    }
    *run = (struct key_run){first + count, run->left - count};
    return count;
}

#endif
