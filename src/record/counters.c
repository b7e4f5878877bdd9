#include "record/counters.h"

static const struct {
    char name[20];
    char explanation[72];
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
