/* value_hash.h compiled for AVX2. xxHash chooses its vectors when it is included. */
#if defined(__x86_64__) && !defined(__clang__)
#pragma GCC target("avx2")
#endif

#include "cache/shared/value_hash.h"

uint64_t value_hash_avx2(const uint8_t *value, size_t size, const struct excerpt *copy)
{
    return value_hash(value, size, copy);
}
