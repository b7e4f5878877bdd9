/* What sacache suggest has to say. Every string is owned by the findings. */
#ifndef SACACHE_ANALYSIS_PROFILE_FINDINGS_H
#define SACACHE_ANALYSIS_PROFILE_FINDINGS_H

#include "util/display.h"
#include "util/fail.h"

#include <stdbool.h>

enum setting {
    SETTING_STABLE,
    SETTING_LIBRARIES,
    SETTING_FUNCTIONS,
    SETTING_COUNT
};

extern const struct setting_spelling {
    const char *variable;
    const char *flag;
    const char *separator; /* NULL for a switch */
} setting_spellings[SETTING_COUNT];

struct suggestion {
    enum setting setting;
    char *value;
    double seconds;
    char *reason;
    uint64_t memory; /* the SACACHE_MEMORY that it needs, or 0 if the default will do */
};

struct findings {
    char **command;
    double run_seconds;
    struct suggestion *suggestions; /* best first */
    size_t suggestion_count;
    char **notes; /* what was left out, and why */
    size_t note_count;
    bool needs_second_run;
};

/* `bytes` must stay cached for the saving, and the table holds `room` by default. */
void findings_suggest(struct findings *findings, struct suggestion suggestion, uint64_t bytes,
                      uint64_t room);
PRINTF_LIKE(2) void findings_note(struct findings *findings, const char *format, ...);

#endif
