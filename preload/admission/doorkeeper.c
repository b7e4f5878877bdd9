/* A filter of 16-bit marks that forgets at random. */
#include "admission/doorkeeper.h"

#include "admission/admission.h"
#include "cache/hash.h"
#include "cache/shared/share.h"
#include "runtime/lazy.h"
#include "runtime/memo.h"
#include "runtime/module.h"

enum {
    FIRST_BUCKETS = 512,
    SECOND_BUCKETS = 8 * FIRST_BUCKETS,
    BUCKETS_MIN = 64,
    ENTRIES_PER_BUCKET = 2,
};

#define EACH_MARK UINT64_C(0x0001000100010001)

/* A bucket is four 16-bit marks. Threads that race lose a mark, and nothing worse. */
static _Atomic(void *) buckets;

/* The first marks go here, so that a short scan touches a page or a few, not a hundred. */
LARGE _Atomic uint64_t doorkeeper_first_buckets[FIRST_BUCKETS + SECOND_BUCKETS];

static bool has_mark(uint64_t bucket, uint64_t mark)
{
    uint64_t difference = bucket ^ mark * EACH_MARK;
    return ((difference - EACH_MARK) & ~difference & EACH_MARK << 15) != 0;
}

static bool is_full(uint64_t bucket)
{
    return bucket >> 48 != 0;
}

static uint64_t with_mark(uint64_t bucket, uint64_t mark)
{
    if (!is_full(bucket)) {
        return bucket << 16 | mark;
    }
    /* At random, or keys that come round in turn could push each other out for ever. */
    uint32_t random = admission_sampler.random += ADMISSION_RANDOM_STEP;
    unsigned shift = (unsigned)(hash_mix(bucket + random) % 4) * 16;
    return (bucket & ~((uint64_t)UINT16_MAX << shift)) | mark << shift;
}

/* NULL if there is no memory. */
static _Atomic uint64_t *bucket_of(uint64_t hash, uint64_t mark)
{
    /* A repeat counts whichever member makes it. The lower half of the words is not ours. */
    if (memo_is_sharing()) {
        size_t words;
        _Atomic uint64_t *shared = share_words(memo_main_table, &words);
        return &shared[words / 2 + hash_set(hash, (uint32_t)(words / 2))];
    }
    _Atomic uint64_t *early[] = {
        &doorkeeper_first_buckets[hash_set(hash, FIRST_BUCKETS)],
        &doorkeeper_first_buckets[FIRST_BUCKETS + hash_set(hash << 16, SECOND_BUCKETS)]};
    for (int i = 0; i < 2; i++) {
        uint64_t bucket = atomic_load_explicit(early[i], memory_order_relaxed);
        if (!is_full(bucket) || has_mark(bucket, mark)) {
            return early[i];
        }
    }
    uint32_t count = (uint32_t)(settings.table.entries / ENTRIES_PER_BUCKET) + BUCKETS_MIN;
    _Atomic uint64_t *all = lazy_pages(&buckets, count * sizeof *all);
    return all ? &all[hash_set(hash, count)] : NULL;
}

bool doorkeeper_note(uint64_t hash)
{
    uint64_t mark = hash & UINT16_MAX ? hash & UINT16_MAX : 1;
    _Atomic uint64_t *home = bucket_of(hash, mark);
    if (!home) {
        return false;
    }
    uint64_t bucket = atomic_load_explicit(home, memory_order_relaxed);
    if (has_mark(bucket, mark)) {
        return true;
    }
    atomic_store_explicit(home, with_mark(bucket, mark), memory_order_relaxed);
    return false;
}
