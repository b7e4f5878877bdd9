/* A range of a file, served block by block from the table and filled from the kernel. */
#ifndef SACACHE_FILES_BLOCKS_H
#define SACACHE_FILES_BLOCKS_H

#include "files/check.h"
#include "files/sink.h"
#include "runtime/memo.h"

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

#endif
