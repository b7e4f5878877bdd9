#include "runtime/sightings.h"

#include "cache/hash.h"
#include "runtime/lazy.h"
#include "runtime/module.h"

enum {
    BUCKETS_MIN = 64,
    ENTRIES_PER_BUCKET = 2,
};

#define EACH_MARK UINT64_C(0x0001000100010001)

/* A bucket is four 16-bit marks. Threads that race lose a mark, and nothing worse. */
static _Atomic(void *) buckets;

static bool has_mark(uint64_t bucket, uint64_t mark)
{
    uint64_t difference = bucket ^ mark * EACH_MARK;
    return ((difference - EACH_MARK) & ~difference & EACH_MARK << 15) != 0;
}

static uint64_t with_mark(uint64_t bucket, uint64_t mark)
{
    if (bucket >> 48 == 0) {
        return bucket << 16 | mark;
    }
    /* At random, or five keys that come round in turn would push each other out for ever. */
    unsigned shift = (unsigned)(hash_mix(bucket + mark) % 4) * 16;
    return (bucket & ~((uint64_t)UINT16_MAX << shift)) | mark << shift;
}

bool sightings_note(uint64_t hash)
{
    uint32_t count = (uint32_t)(settings.table.entries / ENTRIES_PER_BUCKET) + BUCKETS_MIN;
    _Atomic uint64_t *all = lazy_pages(&buckets, count * sizeof *all);
    if (!all) {
        return false;
    }
    _Atomic uint64_t *place = &all[hash_set(hash, count)];
    uint64_t bucket = atomic_load_explicit(place, memory_order_relaxed);
    uint64_t mark = hash & UINT16_MAX ? hash & UINT16_MAX : 1;
    if (has_mark(bucket, mark)) {
        return true;
    }
    atomic_store_explicit(place, with_mark(bucket, mark), memory_order_relaxed);
    return false;
}
