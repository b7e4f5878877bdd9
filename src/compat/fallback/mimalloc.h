/* Stands in for mimalloc's header where that is missing: the few functions that we look up. */
#ifndef SACACHE_COMPAT_MIMALLOC_H
#define SACACHE_COMPAT_MIMALLOC_H

#include <stdbool.h>
#include <stddef.h>

typedef unsigned mi_option_t;

void *mi_malloc_aligned(size_t size, size_t alignment);
void mi_free(void *bytes);
void mi_collect(bool force);
int mi_version(void);
void mi_option_set(mi_option_t option, long value);

#endif
