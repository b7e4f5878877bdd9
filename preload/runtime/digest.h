/* The hash of keys outside the table. */
#ifndef SACACHE_RUNTIME_DIGEST_H
#define SACACHE_RUNTIME_DIGEST_H

#include <stddef.h>
#include <stdint.h>

/* A well-mixed hash, seeded anew for each run. */
uint64_t digest(const void *bytes, size_t size, uint64_t seed);

#endif
