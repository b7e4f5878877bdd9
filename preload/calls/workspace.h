/* Memory for a key and its value: on the stack while that is safe, and borrowed otherwise. */
#ifndef SACACHE_CALLS_WORKSPACE_H
#define SACACHE_CALLS_WORKSPACE_H

#include "cache/lock.h"

#include <stddef.h>

enum {
    WORKSPACE_ON_STACK_MAX = 4096 + 512
};

/* The frame of this thread's outermost real call, or 0. Stale after a throw or a jump. */
extern THREAD_LOCAL uintptr_t workspace_outermost;

/* Whether a recursion has taken so much stack that it should go on without our frames. */
bool workspace_is_too_deep(const void *frame);

/* Around the real call. */
static inline uintptr_t workspace_descend(const void *frame)
{
    uintptr_t outer = workspace_outermost > (uintptr_t)frame ? workspace_outermost : 0;
    workspace_outermost = outer ? outer : (uintptr_t)frame;
    return outer;
}

static inline void workspace_ascend(uintptr_t outer)
{
    workspace_outermost = outer;
}

/* NULL if none is free. What a throw or a jump leaves behind, the same frame can borrow again. */
void *workspace_borrow(const void *frame);
void workspace_give_back(const void *frame);

#endif
