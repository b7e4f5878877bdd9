/*
 * SACACHE_ADAPT for paths. Storing an answer takes system calls of our own (route.h), so one is
 * stored only when it is asked for again, and only while hits have saved what storing has cost.
 */
#ifndef SACACHE_PATHS_THRIFT_H
#define SACACHE_PATHS_THRIFT_H

#include "cache/lock.h"
#include "record/counters.h"

#include <stddef.h>

enum {
    CREDIT_PER_SYSTEM_CALL = 64,
    CREDIT_MAX = CREDIT_PER_SYSTEM_CALL << 16,
};

/* What this thread's hits have saved, less what its walks have cost. */
extern THREAD_LOCAL int32_t thrift_credit;

static inline void thrift_earn(void)
{
    if (thrift_credit < CREDIT_MAX) {
        thrift_credit += CREDIT_PER_SYSTEM_CALL;
    }
}

static inline void thrift_spend(unsigned system_calls)
{
    thrift_credit -= (int32_t)system_calls * CREDIT_PER_SYSTEM_CALL;
    thrift_credit = thrift_credit < -CREDIT_MAX ? -CREDIT_MAX : thrift_credit;
}

/* On a miss: OUTCOME_MISS if this key is worth storing, or else the reason. */
enum outcome thrift_admit(const void *key, size_t size);

#endif
