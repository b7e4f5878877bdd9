#include "paths/thrift.h"

#include "runtime/digest.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/sightings.h"

enum {
    DEBT_ALLOWED = 128 * CREDIT_PER_SYSTEM_CALL,
    EARLY_SIGHTINGS = 2048,
};

THREAD_LOCAL struct thrift thrift;
atomic_bool thrift_has_hit;

/*
 * Until the first hit, keys are noted here. A short scan then touches this one page, where the
 * table and runtime/sightings.h would cost it a hundred page faults.
 */
LARGE _Atomic uint16_t thrift_early_sightings[EARLY_SIGHTINGS];

static bool was_sighted_early(uint64_t hash, bool note)
{
    _Atomic uint16_t *place = &thrift_early_sightings[hash % EARLY_SIGHTINGS];
    uint16_t mark = (uint16_t)(hash >> 48) | 1;
    bool sighted = atomic_load_explicit(place, memory_order_relaxed) == mark;
    if (note && !sighted) {
        atomic_store_explicit(place, mark, memory_order_relaxed);
    }
    return sighted;
}

bool thrift_may_be_stored(const void *key, size_t size)
{
    return thrift_has_hit || !settings.adapt || was_sighted_early(digest(key, size, 0), false);
}

void thrift_note_miss(void)
{
    thrift.looks -= settings.adapt && !thrift_is_sampling();
}

enum outcome thrift_admit(const void *key, size_t size)
{
    if (!settings.adapt) {
        return OUTCOME_MISS;
    }
    uint64_t hash = digest(key, size, 0);
    bool early = !thrift_has_hit;
    if (!was_sighted_early(hash, early) && (early || !sightings_note(hash))) {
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
