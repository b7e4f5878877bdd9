/* Making room. Whichever member needs it does it. */
#ifndef SACACHE_STORE_CONTENTS_EVICTION_H
#define SACACHE_STORE_CONTENTS_EVICTION_H

#include "store/contents/member.h"

bool eviction_is_needless(const struct store *store, uint64_t cost);

/* Whether the miss fits, or has earned an eviction. */
bool eviction_would_admit(const struct store *store, const struct miss *miss, uint64_t cost);

/* Evicts until `cost` fits, as far as the miss has earned it. */
bool eviction_make_room(const struct store *store, const struct miss *miss, uint64_t cost);

/* Evicts up to `count` files, whatever their worth, while the store is over its budget. */
void eviction_trim(const struct store *store, uint64_t count);

#endif
