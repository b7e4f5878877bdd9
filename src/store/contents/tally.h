/*
 * The checksum of a large file that a member adds from start to end, taken as the bytes pass. It
 * spares the program a pass over the whole part when that is complete, while its server would stand
 * idle.
 */
#ifndef SACACHE_STORE_CONTENTS_TALLY_H
#define SACACHE_STORE_CONTENTS_TALLY_H

#include "store/contents/store.h"

#include <stdatomic.h>

/* Of the file that was begun last. Whoever finds it busy does without. */
struct tally {
    atomic_flag is_busy;
    struct store_key key;
    uint64_t end;
    uint64_t sum;
};

void tally_add(struct tally *tally, const struct store_original *original, const char *bytes,
               size_t length, uint64_t offset);

/* False unless all of the file has passed. */
bool tally_get(struct tally *tally, struct store_key key, uint64_t size, uint64_t *sum);

#endif
