/* A stretch of a trace, with all that the caches need to know about each request. */
#ifndef SACACHE_MODEL_BATCH_H
#define SACACHE_MODEL_BATCH_H

#include <stddef.h>
#include <stdint.h>

struct batch {
    size_t count;
    uint32_t distinct; /* keys so far, this batch included */
    uint64_t *keys;
    uint32_t *ids;             /* from key_ids.h */
    uint32_t *depths;          /* from an LRU stack */
    uint16_t *functions;       /* 0 where the trace names none */
    const uint32_t *next_uses; /* from next_use.h; only OPT needs them */
};

#endif
