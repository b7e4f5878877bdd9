/* The checksums of a store's format. */
#include "store/contents/checksum.h"

#include "cache/bounds.h"
#include "cache/hash.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

uint64_t checksum_piece(struct store_key key, uint64_t offset, const void *bytes, size_t size)
{
    uint64_t place = hash_mix(hash_mix(hash_mix(key.low) + key.high) + offset);
    return hash_mix(place + XXH3_64bits(bytes, size));
}

uint64_t checksum_range(struct store_key key, uint64_t offset, const void *bytes, size_t size)
{
    uint64_t sum = 0;
    size_t done = 0;
    do { /* an empty file has one too */
        size_t piece = smaller(size - done, CHECKSUM_PIECE);
        sum += checksum_piece(key, offset + done, (const char *)bytes + done, piece);
        done += piece;
    } while (done < size);
    return sum;
}
