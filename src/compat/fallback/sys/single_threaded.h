/* Stands in for the header of glibc 2.32, in a build for an older one that may run on either. */
#ifndef SACACHE_COMPAT_SYS_SINGLE_THREADED_H
#define SACACHE_COMPAT_SYS_SINGLE_THREADED_H

#include <pthread.h>
#include <stdbool.h>

extern char __libc_single_threaded __attribute__((weak));

/*
 * The releases without the variable keep `multiple_threads` at this place in each thread's
 * descriptor, and set it in both threads at pthread_create.
 */
#ifdef __x86_64__
#define MULTIPLE_THREADS_OFFSET 0x18
#else
#define MULTIPLE_THREADS_OFFSET 0
#endif

static inline bool compat_is_single_threaded(void)
{
    if (&__libc_single_threaded) {
        return __libc_single_threaded;
    }
    return !*(const int *)(pthread_self() + MULTIPLE_THREADS_OFFSET);
}

#define __libc_single_threaded compat_is_single_threaded()

#endif
