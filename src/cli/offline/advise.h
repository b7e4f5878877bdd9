/* The answer of `sacache advise`, and its two forms. */
#ifndef SACACHE_CLI_OFFLINE_ADVISE_H
#define SACACHE_CLI_OFFLINE_ADVISE_H

#include "analysis/traces/guarantee.h"
#include "analysis/traces/sizing.h"

struct answer {
    const struct replay *replay;
    const struct question *question;
    struct size_advice advice;
    struct guarantee guarantee;
    struct policy_advice policy;
};

void advise_print_text(const struct answer *answer);
void advise_print_json(const struct answer *answer);

#endif
