/* A shared library for sacache suggest to find. */
#include "costly.h"

#include <limits.h>
#include <string.h>

enum {
    STEPS = 50000
};

__attribute__((noinline)) static costly_word churn(costly_word state)
{
    for (int i = 0; i < STEPS; i++) {
        state = (state ^ state >> 7) * 48271 + 1;
    }
    return state;
}

costly_word costly_pure(costly_word seed)
{
    return churn(seed) + 1;
}

costly_word costly_outer(const char *name, double scale)
{
    return costly_pure(strlen(name)) + churn((costly_word)scale);
}

/* It has no frame of its own. */
costly_word costly_jump(costly_word seed)
{
    return churn(seed + 1);
}

costly_word costly_in_libc(costly_word seed)
{
    static char zeros[STEPS];
    costly_word found = 0;
    for (costly_word i = 1; i <= UCHAR_MAX; i++) {
        found += memchr(zeros + seed, (int)i, sizeof zeros / 2) != NULL;
    }
    return found;
}

costly_word costly_counter(costly_word seed)
{
    static costly_word calls;
    return churn(seed) + calls++;
}

costly_word costly_by_pointer(const costly_word *seed)
{
    return churn(*seed) + 1;
}
