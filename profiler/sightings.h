/* How often a key has come before. */
#ifndef SACACHE_PROFILER_SIGHTINGS_H
#define SACACHE_PROFILER_SIGHTINGS_H

#include "analysis/profile/profile.h"
#include "cache/hash.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    /* The cache stores a result when its key comes a second time, so the third call hits. */
    SIGHTINGS_BEFORE_HIT = 2,
    SIGHTINGS_PAGE_BITS = 16, /* the high ones of a key, which pick its page */
    SIGHTINGS_NEIGHBOURS = 32,
};

static inline uint64_t key_with(uint64_t key, uint64_t word)
{
    return hash_mix(hash_mix(key) + word);
}

uint64_t key_with_bytes(uint64_t key, const void *bytes, size_t size);
uint64_t key_with_string(uint64_t key, const char *string); /* which may be NULL */

/*
 * A file's neighbouring blocks share a page of the table. Otherwise each would cost a new process a
 * page fault, which slows the very calls that are timed.
 */
static inline uint64_t key_of_block(uint64_t file, uint64_t block)
{
    uint64_t page = ~(UINT64_MAX >> SIGHTINGS_PAGE_BITS);
    return (key_with(~file, block / SIGHTINGS_NEIGHBOURS) & page) |
           (key_with(file, FILE_CALL_COUNT + block) & ~page);
}

/* Counts up to 3. A child of fork starts with its parent's, as it does with its table. */
unsigned sightings_note_in_process(uint64_t key);

/* Whether any process of the run has noted it before. */
bool sightings_note_in_run(uint64_t key);
bool sightings_run_has(uint64_t key);

#endif
