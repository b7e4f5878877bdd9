/* The usual hit, on a few scalars, compiled with the table's search for each size of key. */
#ifndef SACACHE_CALLS_FAST_PATH_H
#define SACACHE_CALLS_FAST_PATH_H

#include "calls/call.h"
#include "calls/effects.h"

void fast_path_start(void);

/* errno lies at the same distance from every thread's pointer, and asking libc takes a call. */
extern __attribute__((visibility("hidden"))) ptrdiff_t fast_path_errno_offset;

ALWAYS_INLINE int fast_path_errno(void)
{
    return *(int *)((char *)__builtin_thread_pointer() + fast_path_errno_offset);
}

/* The fastest that suits the plan and the settings. It leaves all but plain hits to call_serve. */
call_server *fast_path_server(const struct plan *plan);

#endif
