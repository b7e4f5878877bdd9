/* Wrappers that only turn a call into an event. */
#ifndef SACACHE_WATCH_WRAP_H
#define SACACHE_WATCH_WRAP_H

#include "runtime/real.h"
#include "watch/events.h"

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

/* For calls that also come by way of syscall() or of stdio. */
void controls_note_fcntl(int result, int command, long argument);
void controls_note_seek(int fd, long position, int whence);
void mappings_note(long address, long protection, long flags, int fd);

#endif
