/* A version's line in the ledger: finding it through the index, opening it and closing it. */
#ifndef SACACHE_STORE_CONTENTS_ACCOUNTS_H
#define SACACHE_STORE_CONTENTS_ACCOUNTS_H

#include "store/contents/member.h"

enum {
    PIN_MILLISECONDS = 1000
};

struct account accounts_find(const struct store *store, struct store_key key);

/* Finds or makes one. If there is none, `*error` says why. */
struct account accounts_open(const struct store *store, struct store_key key, bool *is_new,
                             long *error);

/*
 * Gives an account to files that have none, or brings it up to date. There is none without files.
 */
struct account accounts_adopt(const struct store *store, struct store_key key);

/* Removes the version's files, then its line if it has one. */
void accounts_close(const struct store *store, const struct account *account);

/* The same, unless its path was handed out a moment ago. */
bool accounts_close_unless_pinned(const struct store *store, const struct account *account);

bool accounts_any_pinned(const struct store *store, uint32_t within_milliseconds);

/* False if it is being closed, or the store retired. */
bool accounts_pin(const struct store *store, const struct account *account);

#endif
