/* Joining the store and the table that the settings name. On failure `note` gets one line. */
#ifndef SACACHE_STORE_JOINING_H
#define SACACHE_STORE_JOINING_H

#include "record/sharing.h"
#include "store/contents/store.h"

/* NULL without SACACHE_STORE. If that is refused, `options` are changed to do without it. */
struct store *joining_attach_store(struct options *options, struct store_index index,
                                   struct text *note);

/* As sharing_join, which knows nothing of a table in a store. `store` may be NULL. */
struct sacache *joining_open_table(const struct options *options, struct store *store,
                                   struct text *note);

#endif
