/* Gathers pieces of one file, so that one check of the original vouches for many. */
#ifndef SACACHE_STORE_COPYING_BATCH_H
#define SACACHE_STORE_COPYING_BATCH_H

#include "store/contents/store.h"

enum {
    BATCH_PIECE = 1 << 20, /* the most for one batch_read */
    BATCH_PIECES_MAX = 64,
};

struct batch {
    struct store *store;
    struct store_original original;

    /* Asked after pieces are read and before they are kept. If it says no, the copy is dropped. */
    bool (*is_unchanged)(void *context);
    void *context;
    int64_t deadline; /* by backlog_now */
    char *buffer;
    size_t capacity; /* at least BATCH_PIECE */

    /* Zero to begin. */
    bool has_failed; /* no more of this file can be kept */
    uint64_t kept;   /* bytes */
    size_t used;
    size_t count;
    struct {
        uint64_t offset;
        size_t length;
    } pieces[BATCH_PIECES_MAX];
};

bool batch_goes_on(const struct batch *batch);

/* Reads the piece that belongs at `offset` from `position` in the descriptor. */
bool batch_read(struct batch *batch, long fd, uint64_t position, uint64_t offset, size_t length);

/* Takes back the last batch_read, which succeeded. */
void batch_undo(struct batch *batch);

void batch_flush(struct batch *batch);

#endif
