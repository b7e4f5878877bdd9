/* The hash of keys outside the table. */
#ifndef SACACHE_RUNTIME_DIGEST_H
#define SACACHE_RUNTIME_DIGEST_H

#include <stddef.h>
#include <stdint.h>

/* A well-mixed hash, seeded anew for each run or shared table. */
uint64_t digest(const void *bytes, size_t size, uint64_t seed);

/* One that is long enough to stand for the bytes in a key. */
struct wide_digest {
    uint64_t low;
    uint64_t high;
};

struct wide_digest digest_wide(const void *bytes, size_t size, uint64_t seed);

#endif
