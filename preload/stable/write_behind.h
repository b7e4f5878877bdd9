/*
 * To add to a store takes several system calls, so small reads that follow on are gathered first.
 */
#ifndef SACACHE_STABLE_WRITE_BEHIND_H
#define SACACHE_STABLE_WRITE_BEHIND_H

#include "stable/contents.h"

/* As contents_add. What waits when the process is killed is only fetched again. */
enum outcome write_behind_add(const struct contents *contents,
                              const struct store_original *original, const char *bytes, size_t size,
                              uint64_t offset);

/*
 * True if the store lacked all of this range a few reads ago, which is far cheaper than asking it.
 */
bool write_behind_knows_missing(const struct contents *contents, uint64_t start, uint64_t end);

void write_behind_flush(const struct contents *contents);

#endif
