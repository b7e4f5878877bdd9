/* What the counts suggest changing. */
#ifndef SACACHE_CLI_REPORT_ADVICE_H
#define SACACHE_CLI_REPORT_ADVICE_H

#include "cli/report/merge.h"

struct suggestion {
    const char *topic; /* a field of the JSON report, so it never changes */
    char *text;
    char *setting; /* "SACACHE_WAYS=64", or NULL */
};

struct advice {
    struct suggestion *items; /* the most pressing first */
    size_t count;
};

struct advice advice_for(const struct merged *merged);
void advice_release(struct advice *advice);

#endif
