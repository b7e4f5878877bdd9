#include "paths/thrift.h"

#include "paths/digest.h"
#include "runtime/module.h"
#include "runtime/sightings.h"

enum {
    DEBT_ALLOWED = 128 * CREDIT_PER_SYSTEM_CALL,
    /* In debt, a repeat that is passed by still earns this, so that sampling never ends. */
    ALLOWANCE = CREDIT_PER_SYSTEM_CALL / 32,
};

THREAD_LOCAL int32_t thrift_credit;

enum outcome thrift_admit(const void *key, size_t size)
{
    if (!settings.adapt) {
        return OUTCOME_MISS;
    }
    if (!sightings_note(digest(key, size, 0))) {
        return BYPASS_ONE_PASS;
    }
    if (thrift_credit < -DEBT_ALLOWED) {
        thrift_credit += ALLOWANCE;
        return BYPASS_UNPROFITABLE;
    }
    return OUTCOME_MISS;
}
