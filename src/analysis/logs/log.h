/* One process's log, read back. */
#ifndef SACACHE_ANALYSIS_LOGS_LOG_H
#define SACACHE_ANALYSIS_LOGS_LOG_H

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

struct set_row {
    uint64_t set; /* or the first of a range */
    struct set_counts counts;
};

struct set_rows {
    struct set_row *rows;
    size_t count;
    size_t capacity;
};

/* Leaves out a row of zeros. */
void set_rows_add(struct set_rows *list, const struct set_row *row);

/* Kept by name, since a later library may know more reasons than we do. */
struct reason {
    char *name;
    uint64_t calls;
    double seconds; /* in their real calls. A log does not tell, and leaves 0 */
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
    enum sacache_policy policy;
    bool shared;
    bool outgrew_memory; /* the shared table dropped entries that their sets had room for */
    uint64_t totals[TOTAL_COUNTS];
    struct function_counts *functions;
    size_t function_count;
    size_t set_count;
    struct set_rows sets;   /* all that were used; or, beside ranges, the worst */
    struct set_rows ranges; /* empty unless the log has ranges of several sets */
};

enum {
    LOG_ERROR_MAX = 4096 + 512 /* a path and a cause */
};

/* On failure, returns false with the file and the cause in `error`, and nothing to release. */
bool log_read(struct log *log, const char *path, struct text *error);
void log_release(struct log *log);

/* Whether two processes descend from one command. */
bool log_same_run(const struct log *one, const struct log *other);

#endif
