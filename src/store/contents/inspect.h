/* What the command does with a store. Each takes time in proportion to it, and is safe beside
 * members. */
#ifndef SACACHE_STORE_CONTENTS_INSPECT_H
#define SACACHE_STORE_CONTENTS_INSPECT_H

#include "store/contents/store.h"

/* The folder beside a table is named by this, the table's id in hex, and "-NAME" if it has one. */
#define STORE_BESIDE_PREFIX ".store-"

void store_name_beside(struct text *text, const struct sacache *table, const char *name);

struct store_item {
    struct store_key key;
    const char *path; /* of the original, or "" if that is lost */
    bool is_whole;
    uint64_t size;  /* of the original, or 0 if that is lost */
    uint64_t held;  /* of its bytes */
    uint64_t added; /* seconds since 1970, or 0 */
};

typedef void store_visitor(void *context, const struct store_item *item);

/* Brings the ledger up to date with the folder. */
void store_survey(struct store *store);

void store_list(struct store *store, store_visitor *visit, void *context);

/* Reads the item through. If it is missing or wrong, drops what is, and returns false. */
bool store_check(struct store *store, const struct store_item *item);

/* Removes the copies and the folder's table. Returns how many stay since their paths are in use. */
uint64_t store_clear(struct store *store);

/*
 * Before its folder is removed: it admits nothing and hands out no path from now on, and this
 * returns once the last path has had its moment.
 */
void store_retire(struct store *store);

#endif
