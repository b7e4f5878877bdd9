/* A range of a file, served block by block from the table and filled from the kernel. */
#ifndef SACACHE_READS_BLOCKS_H
#define SACACHE_READS_BLOCKS_H

#include "reads/prefetch.h"
#include "reads/scatter.h"
#include "reads/view.h"
#include "runtime/memo.h"

struct block_key {
    uint64_t space_and_contents;
    uint64_t index;
    uint64_t more_contents; /* left out if it is 0 */
};

/* The low half of the first word is the space. */
static inline struct block_key block_key_of(const struct view *view, uint64_t index)
{
    return (struct block_key){view->contents.low << 32 | BUILTIN_read, index, view->contents.high};
}

static inline size_t block_key_size(const struct block_key *key)
{
    return key->more_contents ? sizeof *key : offsetof(struct block_key, more_contents);
}

/* `hint` is the block's prefetch_place, which a hit brings up to date. */
ALWAYS_INLINE bool blocks_get(struct memo_function *function, const struct view *view,
                              uint64_t index, uint64_t *hint, const struct excerpt *excerpt)
{
    struct block_key key = block_key_of(view, index);
    struct table_event event;
    bool hit = memo_get_event(function, &key, block_key_size(&key), excerpt, &event);
    if (hit && UNLIKELY(RACY_LOAD(*hint) != event.prefetch_hint)) {
        RACY_STORE(*hint, event.prefetch_hint);
    }
    return hit;
}

struct transfer {
    struct memo_function *function;
    struct view *view;
    const struct iovec *parts;
    int64_t offset;
    size_t size;  /* more than 0, and within the file */
    size_t asked; /* by the caller, which may be more only if the view has been confirmed */
    enum admittance admittance; /* ADMIT_NONE if it has not been asked for yet */
    bool first_block_missed;    /* already */
    struct stopwatch stopwatch; /* of the lookup */
};

struct delivery {
    bool answered;  /* or else the real call must be made */
    ssize_t result; /* with errno set if it is -1 */
    enum outcome outcome;
};

/* Keeps errno unless the result is -1. A cancellation point if it misses. */
struct delivery blocks_deliver(const struct transfer *transfer);

#endif
