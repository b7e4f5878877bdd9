/* Whether a descriptor's reads may come from the cache, and under which key. */
#ifndef SACACHE_READS_VIEW_H
#define SACACHE_READS_VIEW_H

#include "reads/accounts.h"
#include "runtime/filesystems.h"
#include "watch/descriptors.h"
#include "watch/generations.h"
#include "watch/versions.h"

/*
 * A file as one call sees it. Blocks may be looked up and stored under a view that a barrier has
 * passed: if the file has changed, nothing will confirm that version again. So a miss needs no
 * check.
 */
struct view {
    int fd;
    uint32_t barrier; /* at its last check */
    bool remote;
    bool moves; /* the read moves the descriptor's offset */
    struct descriptor *descriptor;
    struct admission *account;
    uint64_t state;
    struct file *file;
    uint64_t version;
    struct wide_digest contents;
    int64_t size;
};

/* Not a reason to bypass: the view is good. */
#define VIEW_GOOD OUTCOME_HIT

/* False if the version has ended. */
ALWAYS_INLINE bool view_fill(struct view *view, const struct descriptor_info *known)
{
    /* Before the version: a check that ends this one confirms only the next. */
    view->barrier = atomic_load_explicit(&view->descriptor->confirmed, memory_order_acquire);
    view->remote = filesystem_is_remote(known->filesystem);
    view->account = &read_accounts[view->remote][view->moves];
    view->state = known->state;
    view->file = known->file;
    view->version = known->version;
    view->contents = known->contents;
    /* The size belongs to the version if that still stands afterwards. */
    view->size = RACY_LOAD(known->file->stamps.size);
    atomic_thread_fence(memory_order_acquire);
    return atomic_load_explicit(&known->file->version, memory_order_relaxed) == known->version;
}

/* view_open, if that needs no system call. Fills in `known` if the descriptor has a record. */
ALWAYS_INLINE bool view_open_known(struct view *view, int fd, bool moves,
                                   struct descriptor_info *known)
{
    view->fd = fd;
    view->moves = moves;
    view->descriptor = descriptor_at(fd);
    if (UNLIKELY(!view->descriptor)) {
        return false;
    }
    *known = descriptor_info(view->descriptor);
    return LIKELY(known->use == USE_CURRENT && ttl_now() < known->deadline) &&
           view_fill(view, known);
}

/* For a read that moves the descriptor's offset, `offset` is a guess. */
enum outcome view_open(struct view *view, int fd, bool moves, int64_t offset);

/* Whether a hit may be given to the caller as it is. */
ALWAYS_INLINE bool view_is_confirmed(const struct view *view)
{
    return view->barrier == generations.barrier;
}

/* Checks the file if need be. VIEW_GOOD if that confirms the view. */
enum outcome view_confirm(struct view *view);

/* Whether what the descriptor just gave may be stored under the view. */
static inline bool view_still_holds(const struct view *view)
{
    return descriptor_state(view->descriptor) == view->state;
}

/* The kernel has contradicted the view, so the next read checks again. */
static inline void view_distrust(const struct view *view)
{
    versions_retire(view->file, view->version);
}

#endif
