/*
 * A system call that goes past libc, and so past any wrapper of libc's functions, the preload
 * library's own included: SYSTEM_CALL(close, fd). It is no cancellation point, keeps errno, and
 * returns minus the error.
 */
#ifndef SACACHE_CACHE_SYSTEM_CALL_H
#define SACACHE_CACHE_SYSTEM_CALL_H

#include <stddef.h>
#include <sys/syscall.h>

long system_call(long number, long a, long b, long c, long d, long e, long f);

#define SYSTEM_CALL(...) SYSTEM_CALL_PADDED(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)
#define SYSTEM_CALL_PADDED(name, a, b, c, d, e, f, ...)                                            \
    system_call(__NR_##name, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f))

/* What mmap or shmat returned, or NULL if that was an error. */
static inline void *system_call_address(long result)
{
    return result < 0 && result > -4096 ? NULL : (void *)result;
}

#endif
