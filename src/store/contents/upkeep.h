/*
 * What keeps the ledger true to the folder after kills, restarts and cleaners. It is done in small
 * steps by those who add, at a constant cost for each request.
 */
#ifndef SACACHE_STORE_CONTENTS_UPKEEP_H
#define SACACHE_STORE_CONTENTS_UPKEEP_H

#include "store/contents/member.h"

/* Counts a request to add, and takes a step if one is due. */
void upkeep_pace(struct store *store);

/* Looks at the next few files, for those that have no line. False once it has been round. */
bool upkeep_sweep_from(struct store *store, uint64_t *position);

/* The same, from where the last member stopped. */
void upkeep_sweep(struct store *store);

/* Charges the folder's table, and says that this host is using the store. */
void upkeep_refresh(const struct store *store);

#endif
