/* Notices a real call writing where a hit would not: behind a handle, or just past an output. */
#ifndef SACACHE_CALLS_STRAY_WRITES_H
#define SACACHE_CALLS_STRAY_WRITES_H

#include "calls/contents.h"
#include "calls/memory.h"

/* One to each parameter. */
struct watched {
    const unsigned char *start;
    size_t size; /* 0 if nothing is watched */
    union {
        uint64_t digest; /* behind a handle */
        unsigned char edge[MEMORY_EDGE_MAX];
    };
};

/* Around the real call. The second returns OUTCOME_MISS, or the reason not to store the value. */
void stray_writes_watch(struct watched *watched, const struct plan *plan,
                        const struct contents *contents, const struct frame *frame, bool handles);
enum outcome stray_writes_check(const struct watched *watched, const struct plan *plan);

#endif
