/* What the counts suggest changing. */
#ifndef SACACHE_ANALYSIS_LOGS_ADVICE_H
#define SACACHE_ANALYSIS_LOGS_ADVICE_H

#include "analysis/logs/merge.h"

struct advice_item {
    const char *topic; /* a field of the JSON report, so it never changes */
    char *text;
    char *setting;         /* "SACACHE_WAYS=64", or NULL */
    bool only_for_scripts; /* a topic that JSON has always had, with nothing for a person to do */
};

struct advice {
    struct advice_item *items; /* the most pressing first */
    size_t count;
};

struct advice advice_for(const struct merged *merged);

/* The parts of that which need no count of calls, for the summary to rank by time. */
void advice_on_function(struct advice *advice, const struct function_counts *function);
void advice_on_table(struct advice *advice, const struct table_kind *kind);

/* What the user can do about bypasses for that reason, or NULL. */
const char *advice_remedy(const char *reason_name);

#endif
