/*
 * One pass over a trace, for any number of consumers, on several threads. Reading, numbering the
 * keys, measuring their depths and each consumer are stages of a pipeline. A stage sees its batches
 * in order and on one thread at a time, so the results do not depend on the threads.
 */
#ifndef SACACHE_MODEL_PIPELINE_H
#define SACACHE_MODEL_PIPELINE_H

#include "model/batch.h"

#include <stdbool.h>

struct pipeline_source {
    /* Returns less than `room` only at the end. It may leave `functions` alone. */
    size_t (*read)(void *context, uint64_t *keys, uint16_t *functions, size_t room);
    void *context;
};

struct pipeline_consumer {
    bool (*add)(void *context, const struct batch *batch); /* false ends the pass */
    void *context;
};

struct pipeline {
    struct pipeline_source source;
    const struct pipeline_consumer *consumers;
    size_t consumer_count;
    const uint32_t *next_uses; /* by request, from an earlier pass; or NULL */
    unsigned threads;          /* 0 for as many as the cores that the process may use */
};

enum pipeline_status {
    PIPELINE_DONE,
    PIPELINE_FAILED, /* out of memory, or a consumer said so */
    PIPELINE_TOO_MANY_KEYS
};

enum pipeline_status pipeline_run(const struct pipeline *pipeline);

#endif
