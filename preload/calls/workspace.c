/* Lends the buffers that are too large for the stack, and limits recursion. */
#include "calls/workspace.h"

#include "calls/plan.h"
#include "runtime/lazy.h"
#include "runtime/module.h"

#include <sys/single_threaded.h>

enum {
    BUFFER_COUNT = 64,
    DEPTH_MAX = 512 << 10,
    DEPTH_MAX_WITH_THREADS = 32 << 10, /* their stacks may be small */
};

THREAD_LOCAL uintptr_t workspace_outermost;

/* An exception would leave a cleanup handler dangling, so a buffer names its borrower's frame. */
static struct {
    _Atomic(const void *) frame;
    _Atomic(void *) bytes;
} buffers[BUFFER_COUNT];

bool workspace_is_too_deep(const void *frame)
{
    uintptr_t limit = __libc_single_threaded ? DEPTH_MAX : DEPTH_MAX_WITH_THREADS;
    return workspace_outermost > (uintptr_t)frame + limit;
}

/* Key and value may each be an entry's size, and the outputs' old contents as much again. */
static size_t workspace_size_max(void)
{
    return 4 * (settings.table.entry_size + sizeof(struct answer)) + WORKSPACE_ON_STACK_MAX;
}

void *workspace_borrow(const void *frame)
{
    /* Two live calls cannot have one frame, so a buffer in this name was abandoned. */
    workspace_give_back(frame);
    for (size_t i = 0; i < BUFFER_COUNT; i++) {
        const void *nobody = NULL;
        if (atomic_compare_exchange_strong(&buffers[i].frame, &nobody, frame)) {
            return lazy_pages(&buffers[i].bytes, workspace_size_max());
        }
    }
    return NULL;
}

void workspace_give_back(const void *frame)
{
    for (size_t i = 0; i < BUFFER_COUNT; i++) {
        if (atomic_load_explicit(&buffers[i].frame, memory_order_relaxed) == frame) {
            atomic_store_explicit(&buffers[i].frame, NULL, memory_order_release);
            return;
        }
    }
}
