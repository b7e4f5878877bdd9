/* How a log lays out its sets, so that it stays small whatever the size of the table. */
#ifndef SACACHE_RECORD_LOG_FORMAT_H
#define SACACHE_RECORD_LOG_FORMAT_H

#include <stdint.h>

enum {
    LOG_FORMAT_EVERY_SET = 1,
    LOG_FORMAT_RANGES = 2, /* lists only the ranges of sets that had requests */
    LOG_FORMAT_NEWEST = LOG_FORMAT_RANGES,

    LOG_SETS_MAX = 65536, /* that are counted one by one */
    LOG_RANGES_MAX = 4096,
};

static inline uint64_t log_sets_per_range(uint64_t set_count)
{
    return set_count <= LOG_SETS_MAX ? 1 : (set_count - 1) / LOG_RANGES_MAX + 1;
}

static inline uint64_t log_range_count(uint64_t set_count)
{
    return (set_count - 1) / log_sets_per_range(set_count) + 1;
}

#endif
