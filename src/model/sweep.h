/*
 * One pass over a trace, for any number of consumers, on several threads. Reading, numbering the
 * keys, measuring their depths and each consumer are stages of a pipeline. A stage sees its batches
 * in order and on one thread at a time, so the results do not depend on the threads.
 */
#ifndef SACACHE_MODEL_SWEEP_H
#define SACACHE_MODEL_SWEEP_H

#include "model/batch.h"

#include <stdbool.h>

struct sweep_source {
    /* Returns less than `room` only at the end. It may leave `functions` alone. */
    size_t (*read)(void *context, uint64_t *keys, uint16_t *functions, size_t room);
    void *context;
};

struct sweep_consumer {
    bool (*add)(void *context, const struct batch *batch); /* false ends the sweep */
    void *context;
};

struct sweep {
    struct sweep_source source;
    const struct sweep_consumer *consumers;
    size_t consumer_count;
    const uint32_t *next_uses; /* by request, from an earlier pass; or NULL */
    unsigned threads;          /* 0 for as many as the cores that the process may use */
};

enum sweep_status {
    SWEEP_DONE,
    SWEEP_FAILED, /* out of memory, or a consumer said so */
    SWEEP_TOO_MANY_KEYS
};

enum sweep_status sweep_run(const struct sweep *sweep);

#endif
