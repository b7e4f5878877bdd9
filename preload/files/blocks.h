/* A range of a file, served block by block from the table and filled from the kernel. */
#ifndef SACACHE_FILES_BLOCKS_H
#define SACACHE_FILES_BLOCKS_H

#include "files/check.h"
#include "files/forecast.h"
#include "files/sink.h"
#include "runtime/memo.h"

#include <pthread.h>

struct block_key {
    uint64_t space_and_version;
    uint64_t index;
};

static inline struct block_key block_key_of(const struct view *view, uint64_t index)
{
    /* The low half is the space. Versions past 2^32 carry on into bits that no space reaches. */
    uint64_t space =
        BUILTIN_read | (view->version >> 32 ? UINT32_C(1) << 31 | view->version >> 32 : 0);
    return (struct block_key){view->version << 32 | space, index};
}

struct transfer {
    struct memo_function *function;
    const struct view *view;
    const struct iovec *parts;
    int64_t offset;
    size_t size;   /* more than 0, and within the file */
    size_t asked;  /* by the caller, which may be more */
    bool admitted; /* SACACHE_ADAPT has agreed to store it already */
};

struct delivery {
    bool answered;  /* or else the real call must be made */
    ssize_t result; /* with errno set if it is -1 */
    enum outcome outcome;
};

/* Keeps errno unless the result is -1. A cancellation point if it misses. */
struct delivery blocks_deliver(const struct transfer *transfer);

/* From the block in which `offset` lies. */
ALWAYS_INLINE bool blocks_get(struct memo_function *function, const struct view *view,
                              uint64_t offset, const struct excerpt *excerpt)
{
    struct block_key key = block_key_of(view, offset / settings.table.entry_size);
    struct table_event event;
    if (!memo_get_event(function, &key, sizeof key, excerpt, &event)) {
        return false;
    }
    forecast_note(view->fd, offset, &event);
    return true;
}

/* The usual read, made short: it lies within one block, which is in the table. */
ALWAYS_INLINE bool blocks_hit_one(struct memo_function *function, const struct view *view, void *to,
                                  size_t size, int64_t offset)
{
    uint64_t block = settings.table.entry_size;
    struct excerpt excerpt = {to, (uint64_t)offset % block, size};
    if (offset < 0 || size - 1 >= block - excerpt.offset || offset > view->size - (int64_t)size ||
        !sink_address_is_plausible(to, size) || settings.verify) {
        return false;
    }
    pthread_testcancel();
    return blocks_get(function, view, (uint64_t)offset, &excerpt);
}

#endif
