/* XXH3, compiled in once. */
#include "runtime/digest.h"

#include "runtime/module.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

uint64_t digest(const void *bytes, size_t size, uint64_t seed)
{
    return XXH3_64bits_withSeed(bytes, size, seed + settings.table.seed);
}

struct wide_digest digest_wide(const void *bytes, size_t size, uint64_t seed)
{
    XXH128_hash_t hash = XXH3_128bits_withSeed(bytes, size, seed + settings.table.seed);
    return (struct wide_digest){hash.low64, hash.high64};
}
