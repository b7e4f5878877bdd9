/*
 * To fill and free a memfd costs several times what a local open does. So beside a named table a
 * copy is kept, as a file that all members open. Its memory is borrowed from the table, and given
 * back when that needs it. The table of a run has none, since nothing may outlast its members.
 */
#ifndef SACACHE_STABLE_KEPT_COPIES_H
#define SACACHE_STABLE_KEPT_COPIES_H

#include "stable/entries.h"

void kept_copies_start(void);

/* Returns minus the error if there is none to trust. */
int kept_copies_open(struct version version, size_t size, bool close_on_exec,
                     struct status *status);

/* After that has returned -ENOENT. Returns whether there is one now. */
bool kept_copies_add(struct version version, const char *bytes, size_t size);

/* Repays the memory of a few. False if there were none. */
bool kept_copies_remove_some(void);

/* After a store, which may have left the table short. */
void kept_copies_give_way(void);

#endif
