/* The lives of the stores that lie beside tables in memory. */
#ifndef SACACHE_CLI_STORE_FOLDERS_H
#define SACACHE_CLI_STORE_FOLDERS_H

#include "store/contents/store.h"

/* A run's store lasts as long as its launcher holds this. */
struct run_store {
    struct store *store; /* NULL if there is none */
    int lock;
};

/* On failure it says why in `why`. */
struct run_store run_store_create(const char *parent, struct sacache *table, struct text *why);

/* Removes the store, and any others that are abandoned. */
void run_store_remove(const char *parent, struct run_store *run);

/* Removes the stores of launchers that were killed, and of named tables that are gone. */
void store_folders_sweep(const char *parent);

#endif
