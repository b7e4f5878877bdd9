/* A shared library for sacache suggest to find. */
#include "costly.h"

#include <string.h>

enum {
    STEPS = 50000
};

static costly_word churn(costly_word state)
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

costly_word costly_counter(costly_word seed)
{
    static costly_word calls;
    return churn(seed) + calls++;
}

costly_word costly_by_pointer(const costly_word *seed)
{
    return churn(*seed) + 1;
}
