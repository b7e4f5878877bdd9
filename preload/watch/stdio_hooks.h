/*
 * stdio reads, writes and closes from inside libc, where no wrapper reaches. It does so through
 * tables of functions, and those are patched in place.
 */
#ifndef SACACHE_WATCH_STDIO_HOOKS_H
#define SACACHE_WATCH_STDIO_HOOKS_H

#include <stdbool.h>
#include <stdio.h>

/* If false, its writes show only in the timestamps, and what it is told not at all. */
extern bool stdio_is_hooked;

/* At start-up. Changes nothing unless every slot holds what it should. */
void stdio_hook(void);

/* The streams of popen have a table of their own, which only one of them can lead to. */
void stdio_hook_pipe(FILE *stream);

/* Reads as libc would have, and raises the barrier. */
ssize_t stdio_real_read(FILE *stream, void *to, ssize_t size);

/* What files' streams read by. A cache may put its own function here, before it turns on. */
extern ssize_t (*stdio_reader)(FILE *stream, void *to, ssize_t size);

#endif
