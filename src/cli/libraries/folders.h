/* Making and removing the folders that hold copies of libraries and files. */
#ifndef SACACHE_CLI_LIBRARIES_FOLDERS_H
#define SACACHE_CLI_LIBRARIES_FOLDERS_H

#include "record/copy_folder.h"

/*
 * Makes the table's folder of libraries, or finds it. That of a run's table is kept while the
 * descriptor is open. Returns -1 after a warning. `name` is NULL for the table of a run.
 */
int copy_folders_open(const char *parent, const struct sacache *table, const char *name);

/* All zero if it cannot be read. */
struct copy_ledger copy_folders_read_ledger(int folder);

/* Removes the folders whose table has been cleared, or whose launcher has ended. */
void copy_folders_sweep(const char *parent);

#endif
