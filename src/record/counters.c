/* The names and explanations of the reasons for a bypass. */
#include "record/counters.h"

#include <string.h>

static const struct {
    char name[20];
    char explanation[96];
} reasons[] = {
#define X(constant, name, explanation) {name, explanation},
    BYPASS_REASONS(X)
#undef X
};

const char *bypass_name(enum outcome reason)
{
    return reasons[reason - BYPASS_FIRST].name;
}

const char *bypass_explanation(enum outcome reason)
{
    return reasons[reason - BYPASS_FIRST].explanation;
}

const char *bypass_explanation_of(const char *name)
{
    for (enum outcome reason = BYPASS_FIRST; reason < OUTCOME_COUNT; reason++) {
        if (strcmp(name, bypass_name(reason)) == 0) {
            return bypass_explanation(reason);
        }
    }
    return name;
}
