/* The library has no thread or timer. A module that must act later borrows a call of the host's. */
#ifndef SACACHE_RUNTIME_ACTIVITY_H
#define SACACHE_RUNTIME_ACTIVITY_H

#include <stdatomic.h>

/* NULL while nobody waits. It must be safe in a signal handler, and keep errno. */
__attribute__((visibility("hidden"))) extern void (*_Atomic activity_hook)(void);

static inline void activity_note(void)
{
    void (*hook)(void) = atomic_load_explicit(&activity_hook, memory_order_relaxed);
    if (__builtin_expect(hook != 0, 0)) {
        hook();
    }
}

#endif
