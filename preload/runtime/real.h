/* Exporting a wrapper, and reaching what it stands in front of. */
#ifndef SACACHE_RUNTIME_REAL_H
#define SACACHE_RUNTIME_REAL_H

#include "runtime/syscall_numbers.h"

#include <stdbool.h>

#define EXPORT __attribute__((visibility("default")))

/* Never NULL: what this libc lacks comes from runtime/newer_functions.h, or fails with ENOSYS. */
__attribute__((cold)) void *real_find(const char *name);

/* Whether that found a function. */
bool real_exists(void *function);

/* The next definition of a function, looked up at its first use: REAL(read)(fd, to, size). */
#define REAL(name) REAL_AS(__typeof__(&(name)), #name)
#define REAL_AS(type, text)                                                                        \
    (__extension__({                                                                               \
        static void *real_cached_;                                                                 \
        void *real_found_ = __atomic_load_n(&real_cached_, __ATOMIC_RELAXED);                      \
        if (__builtin_expect(!real_found_, 0)) {                                                   \
            real_found_ = real_find(text);                                                         \
            __atomic_store_n(&real_cached_, real_found_, __ATOMIC_RELAXED);                        \
        }                                                                                          \
        (type) real_found_;                                                                        \
    }))

/* For macros that are given the arguments in their brackets. */
#define CALL_REAL(name, arguments) REAL(name) arguments /* NOLINT(bugprone-macro-parentheses) */

/*
 * For a function whose arguments, six at most, and result are integers or pointers. Those travel in
 * the same registers whatever their types, so it needs no declaration, which this libc's headers
 * may lack. The statements can use the arguments `a` to `f`, and `after` the `result`.
 */
#define WRAP(name, before, after)                                                                  \
    EXPORT long wrapped_##name(long, long, long, long, long, long) __asm__(#name);                 \
    long wrapped_##name(long a, long b, long c, long d, long e, long f)                            \
    {                                                                                              \
        before;                                                                                    \
        long result = REAL_AS(__typeof__(&wrapped_##name), #name)(a, b, c, d, e, f);               \
        after;                                                                                     \
        return result;                                                                             \
    }

#define WRAP_AFTER(name, event) WRAP(name, (void)0, event)

/* A change of the process's own is noted beforehand as well, for a signal handler's sake. */
#define WRAP_AROUND(name, event) WRAP(name, event, event)

#define SUCCEEDED ((int)result == 0)

long kernel_call(long number, long a, long b, long c, long d, long e, long f);

/*
 * A system call of our own: KERNEL(close, fd). It passes every wrapper, is no cancellation point,
 * keeps errno, and returns minus the error. Unlike the table's, it goes through the next `syscall`,
 * where a test can play a file server.
 */
#define KERNEL(...) KERNEL_PADDED(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)
#define KERNEL_PADDED(name, a, b, c, d, e, f, ...)                                                 \
    kernel_call(__NR_##name, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f))

#endif
