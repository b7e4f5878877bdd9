/* The way from a store to its index, by which the log and the trace see those requests too. */
#ifndef SACACHE_RUNTIME_STORE_INDEX_H
#define SACACHE_RUNTIME_STORE_INDEX_H

#include "runtime/memo.h"
#include "store/contents/store.h"

/* SACACHE_STORE, or NULL. */
extern struct store *disk_store;

/* One entry serves many functions, so a trace has all requests of stable folders under this one. */
extern struct memo_function stable_requests;

/* It finds nothing and keeps nothing until that function is on. */
struct store_index store_index(void);

#endif
