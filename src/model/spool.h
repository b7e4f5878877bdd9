/*
 * Keeps the requests of one pass as the source of later ones, so that a trace is read once and may
 * come from a pipe. Each request takes 4 bytes of a file, or 6 with its function.
 */
#ifndef SACACHE_MODEL_SPOOL_H
#define SACACHE_MODEL_SPOOL_H

#include "model/batch.h"

#include <stdbool.h>
#include <stdio.h>

/* Zero it and fill in the first group of fields. */
struct spool {
    FILE *file; /* empty, and open to write and to read; the spool closes it */
    bool with_functions;

    int error; /* an errno of the file */
    uint64_t count;
    uint64_t position;
    uint64_t *keys; /* by id */
    size_t key_capacity;
    uint32_t distinct;
};

/* False with `error` set, or else if out of memory. */
bool spool_add(struct spool *spool, const struct batch *batch);

/* Call it before each later pass. On failure, sets `error`. */
void spool_rewind(struct spool *spool);

/* `room` is the size of the batches that were added. On failure, sets `error` and returns 0. */
size_t spool_read(struct spool *spool, uint64_t *keys, uint16_t *functions, size_t room);

void spool_release(struct spool *spool);

#endif
