#ifndef SACACHE_PATHS_DIGEST_H
#define SACACHE_PATHS_DIGEST_H

#include <stddef.h>
#include <stdint.h>

/* A well-mixed hash, for choosing what to store. No answer is ever found by it. */
uint64_t digest(const void *bytes, size_t size, uint64_t seed);

#endif
