#include "paths/thrift.h"

#include "paths/digest.h"
#include "runtime/module.h"
#include "runtime/sightings.h"

enum {
    DEBT_ALLOWED = 128 * CREDIT_PER_SYSTEM_CALL
};

THREAD_LOCAL struct thrift thrift;

void thrift_note_miss(void)
{
    thrift.looks -= settings.adapt && !thrift_is_sampling();
}

enum outcome thrift_admit(const void *key, size_t size)
{
    if (!settings.adapt) {
        return OUTCOME_MISS;
    }
    if (!sightings_note(digest(key, size, 0))) {
        return BYPASS_ONE_PASS;
    }
    if (thrift.credit < -DEBT_ALLOWED) {
        /* The debt is slowly forgiven, so that a sample is still stored. */
        thrift.credit += CREDIT_PER_SYSTEM_CALL / (thrift_is_sampling() ? 2 : SAMPLE_EVERY);
        return BYPASS_UNPROFITABLE;
    }
    return OUTCOME_MISS;
}

void thrift_spend(unsigned system_calls)
{
    if (settings.adapt) {
        thrift.credit -= (int32_t)system_calls * CREDIT_PER_SYSTEM_CALL;
    }
}
