/*
 * Numbers, units and keywords as users write them. Letter case and surrounding spaces do not
 * matter. All arithmetic is on integers, which leaves a host's floating-point flags alone.
 */
#ifndef SACACHE_RECORD_QUANTITY_H
#define SACACHE_RECORD_QUANTITY_H

#include <stdbool.h>
#include <stdint.h>

#define QUANTITY_ONE UINT64_C(1000000000) /* fractions are in billionths */
#define QUANTITY_FOREVER UINT64_MAX

struct period {
    enum {
        PERIOD_COUNT,
        PERIOD_MULTIPLE, /* `amount` is in billionths of k */
        PERIOD_POWER,
    } kind;
    uint64_t amount;
};

bool quantity_is_word(const char *text, const char *word);
bool quantity_is_blank(const char *text);

/* Each returns false, leaving the result alone, if the text is anything else or overflows. */
bool quantity_parse_integer(const char *text, uint64_t *value);        /* 42, 0x2a */
bool quantity_parse_count(const char *text, uint64_t *count);          /* 4096, 64K, 1.5M */
bool quantity_parse_bytes(const char *text, uint64_t *bytes);          /* 512, 4K, 4KB, 4KiB */
bool quantity_parse_duration(const char *text, uint64_t *nanoseconds); /* 1.5, 20ms, 5min, inf */
bool quantity_parse_switch(const char *text, bool *on);                /* 1, true, yes, on */
bool quantity_parse_fraction(const char *text, uint64_t *billionths);  /* 0.01, 1%, on */
bool quantity_parse_period(const char *text, struct period *period);   /* 1000, 16x, k^2 */

/* The period in misses for a table of `entries`: at least 1, and saturating. */
uint64_t quantity_period_misses(struct period period, uint64_t entries);

#endif
