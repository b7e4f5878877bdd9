/* The numbers that define S3-FIFO inside a set. docs/sim.md gives the rules in words. */
#ifndef SACACHE_MODEL_S3FIFO_RULES_H
#define SACACHE_MODEL_S3FIFO_RULES_H

#include <stdint.h>

enum {
    S3FIFO_COUNTER_FULL = 63,
    S3FIFO_CREDIT_PER_WAY = 8,   /* that much credit lets probation have one more way */
    S3FIFO_PROMOTION_CREDIT = 32 /* an eviction from probation costs 1 */
};

static inline uint32_t s3fifo_probation_least(uint32_t ways)
{
    return ways < 16 ? 1 : ways / 16;
}

static inline uint32_t s3fifo_probation_limit(uint32_t ways, uint32_t credit)
{
    return s3fifo_probation_least(ways) + credit / S3FIFO_CREDIT_PER_WAY;
}

/* Probation grows to three eighths of the set at most. */
static inline uint32_t s3fifo_credit_after_promotion(uint32_t ways, uint32_t credit)
{
    uint32_t least = s3fifo_probation_least(ways);
    uint32_t most = (uint32_t)(UINT64_C(3) * ways / 8);
    uint32_t ceiling = most > least ? (most - least) * S3FIFO_CREDIT_PER_WAY : 0;
    return ceiling - credit > S3FIFO_PROMOTION_CREDIT ? credit + S3FIFO_PROMOTION_CREDIT : ceiling;
}

/* The counters of a set lose 1 at every so many admissions. */
static inline uint32_t s3fifo_ageing_period(uint32_t ways)
{
    return (ways + 31) / 32;
}

/*
 * A main entry whose counter is this low has gone unused for as many admissions as there are ways.
 * A ghost displaces only such a one. Otherwise a loop would bring back each key that it evicted.
 */
static inline uint32_t s3fifo_idle_counter(uint32_t ways)
{
    return S3FIFO_COUNTER_FULL - ways / s3fifo_ageing_period(ways);
}

/* What the live table keeps of a key's hash. It is never 0. */
static inline uint16_t s3fifo_tag(uint64_t placement)
{
    return (uint16_t)(placement | 1);
}

#endif
