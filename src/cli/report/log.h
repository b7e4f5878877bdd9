/* One process's log, read back. */
#ifndef SACACHE_CLI_REPORT_LOG_H
#define SACACHE_CLI_REPORT_LOG_H

#include "cache/sacache.h"
#include "record/text.h"

/* Counts are arrays, so that one loop reads, adds or writes them all. A set has the first four. */
enum count {
    COUNT_REQUESTS,
    COUNT_MISSES,
    COUNT_CONFLICT,
    COUNT_EVICTIONS,
    SET_COUNTS,
    COUNT_HITS = SET_COUNTS,
    COUNT_FULL_LRU_MISSES,
    COUNT_REHASHES,
    TOTAL_COUNTS
};

extern const char *const log_count_names[TOTAL_COUNTS];

struct set_counts {
    uint64_t of[SET_COUNTS];
};

/* Kept by name, since a later library may know more reasons than we do. */
struct reason {
    char *name;
    uint64_t calls;
};

struct function_counts {
    char *name;
    bool found;
    uint64_t calls, hits, misses;
    struct reason *reasons;
    size_t reason_count;
};

struct log {
    char *path;
    char *writer; /* equal in two logs of one process image */
    char *host;
    char *command; /* quoted as for a shell */
    uint64_t pid;
    bool final;
    struct sacache_config config; /* entry_size is 0 if the log does not give it */
    uint64_t totals[TOTAL_COUNTS];
    struct function_counts *functions;
    size_t function_count;
    struct set_counts *sets;
    size_t set_count;
};

enum {
    LOG_ERROR_MAX = 4096 + 512 /* a path and a cause */
};

/* On failure, returns false with the file and the cause in `error`, and nothing to release. */
bool log_read(struct log *log, const char *path, struct text *error);
void log_release(struct log *log);

/* Whether two processes descend from one command. */
bool log_same_run(const struct log *one, const struct log *other);

void function_counts_release(struct function_counts *functions, size_t count);

#endif
