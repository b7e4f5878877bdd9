/* Learns what a real call does to errno, even on success, so that a hit can do the same. */
#ifndef SACACHE_RUNTIME_ERRNO_EFFECT_H
#define SACACHE_RUNTIME_ERRNO_EFFECT_H

#include <errno.h>

/* No error has this number. */
#define ERRNO_UNTOUCHED 0x7ac4e

/* Returns the caller's errno, for errno_effect_end. */
static inline int errno_effect_begin(void)
{
    int before = errno;
    errno = ERRNO_UNTOUCHED;
    return before;
}

/* Returns what the call set, or ERRNO_UNTOUCHED, and leaves errno as if nobody had watched. */
static inline int errno_effect_end(int before)
{
    int effect = errno;
    if (effect == ERRNO_UNTOUCHED) {
        errno = before;
    }
    return effect;
}

static inline void errno_replay(int effect)
{
    if (effect != ERRNO_UNTOUCHED) {
        errno = effect;
    }
}

#endif
