/*
 * stdio reads, writes and closes from inside libc, where no wrapper reaches. It does so through
 * tables of functions, and those are patched in place.
 */
#ifndef SACACHE_FILES_STREAMS_H
#define SACACHE_FILES_STREAMS_H

#include <stdbool.h>

extern bool streams_are_hooked;

/* At start-up. Changes nothing unless every slot holds what it should. */
void streams_hook(void);

#endif
