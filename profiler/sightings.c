/* Tables of fingerprints with a count in the low bits. A full bucket forgets one. */
#include "sightings.h"

#include "measure.h"

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    BUCKET = 8,
    PAGE = 512, /* slots */
    COUNT_MAX = 3,
    PROCESS_SIGHTINGS = 1 << 21,
};

static _Atomic uint64_t in_process[PROCESS_SIGHTINGS];

uint64_t key_with_bytes(uint64_t key, const void *bytes, size_t size)
{
    return XXH64(bytes, size, key);
}

uint64_t key_with_string(uint64_t key, const char *string)
{
    return string ? key_with_bytes(key, string, strlen(string)) : hash_mix(key);
}

/* The slot that holds the key, or else the one that it would take. */
static _Atomic uint64_t *find(_Atomic uint64_t *table, uint32_t size, uint64_t key)
{
    _Atomic uint64_t *page = table + (size_t)hash_set(key, size / PAGE) * PAGE;
    _Atomic uint64_t *bucket = page + key / BUCKET % (PAGE / BUCKET) * BUCKET;
    for (_Atomic uint64_t *slot = bucket; slot < bucket + BUCKET; slot++) {
        uint64_t held = *slot;
        if (!held || (held ^ key) <= COUNT_MAX) {
            return slot;
        }
    }
    profile->keys_lost++;
    return bucket + key % BUCKET;
}

static unsigned count_of(uint64_t held, uint64_t key)
{
    return (held ^ key) <= COUNT_MAX ? (unsigned)(held & COUNT_MAX) : 0;
}

static unsigned note(_Atomic uint64_t *table, uint32_t size, uint64_t key)
{
    _Atomic uint64_t *slot = find(table, size, key);
    unsigned count = count_of(*slot, key);
    if (count < COUNT_MAX) {
        *slot = (key & ~(uint64_t)COUNT_MAX) + count + 1;
    }
    return count;
}

unsigned sightings_note_in_process(uint64_t key)
{
    return note(in_process, PROCESS_SIGHTINGS, key);
}

bool sightings_note_in_run(uint64_t key)
{
    return note(profile->sightings, PROFILE_SIGHTINGS, key) > 0;
}

bool sightings_run_has(uint64_t key)
{
    return count_of(*find(profile->sightings, PROFILE_SIGHTINGS, key), key) > 0;
}
