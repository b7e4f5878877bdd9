/* Sums the pieces that follow on. */
#include "store/contents/tally.h"

#include "cache/bounds.h"
#include "store/contents/checksum.h"

enum {
    FILE_SIZE_MIN = 16 << 20 /* a smaller one is read through in a few milliseconds */
};

static bool is_of(const struct tally *tally, struct store_key key)
{
    return tally->key.low == key.low && tally->key.high == key.high;
}

void tally_add(struct tally *tally, const struct store_original *original, const char *bytes,
               size_t length, uint64_t offset)
{
    if (original->size < FILE_SIZE_MIN || atomic_flag_test_and_set(&tally->is_busy)) {
        return;
    }
    if (!offset) {
        tally->key = original->key;
        tally->end = tally->sum = 0;
    }
    while (is_of(tally, original->key) && offset <= tally->end) {
        size_t piece = smaller(original->size - tally->end, CHECKSUM_PIECE);
        if (!piece || tally->end + piece > offset + length) {
            break;
        }
        tally->sum += checksum_piece(tally->key, tally->end, bytes + (tally->end - offset), piece);
        tally->end += piece;
    }
    atomic_flag_clear(&tally->is_busy);
}

bool tally_get(struct tally *tally, struct store_key key, uint64_t size, uint64_t *sum)
{
    if (atomic_flag_test_and_set(&tally->is_busy)) {
        return false;
    }
    bool is_complete = is_of(tally, key) && tally->end == size;
    *sum = is_complete ? tally->sum : 0;
    atomic_flag_clear(&tally->is_busy);
    return is_complete;
}
