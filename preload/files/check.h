/* Whether a descriptor's reads may come from the cache right now, and under which version. */
#ifndef SACACHE_FILES_CHECK_H
#define SACACHE_FILES_CHECK_H

#include "files/descriptors.h"
#include "files/versions.h"
#include "runtime/fresh.h"

/* A file as one call sees it. */
struct view {
    int fd;
    struct descriptor *descriptor;
    uint64_t state;
    struct file *file;
    uint64_t version;
    int64_t size;
    unsigned read_worth;
};

/* Not a reason to bypass: the view is good. */
#define VIEW_GOOD OUTCOME_HIT

ALWAYS_INLINE bool view_fill(struct view *view, const struct knowledge *known)
{
    view->state = known->state;
    view->file = known->file;
    view->version = known->version;
    view->read_worth = known->read_worth;
    /* The size belongs to the version if that still stands afterwards. */
    view->size = RACY_LOAD(known->file->stamps.size);
    atomic_thread_fence(memory_order_acquire);
    return atomic_load_explicit(&known->file->version, memory_order_relaxed) == known->version;
}

enum outcome view_check(struct view *view);

/* Makes no system call while the last check holds. */
ALWAYS_INLINE enum outcome view_open(struct view *view, int fd)
{
    view->fd = fd;
    view->descriptor = descriptor_at(fd);
    if (UNLIKELY(!view->descriptor)) {
        return BYPASS_ARGUMENTS;
    }
    struct knowledge known = descriptor_knowledge(view->descriptor);
    if (LIKELY(known.standing == STANDING_CURRENT &&
               known.epoch == atomic_load_explicit(&fresh_file_epoch, memory_order_acquire) &&
               fresh_now() < known.deadline && view_fill(view, &known))) {
        return VIEW_GOOD;
    }
    return known.standing == STANDING_REFUSED ? (enum outcome)known.reason : view_check(view);
}

/* Whether what the descriptor just gave may be stored under the view's version. */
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
