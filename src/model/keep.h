/*
 * The policy `keep` of docs/sim.md, written for reading. It numbers a set's ways as the live table
 * does, since ties go to the first. A miss takes time in proportion to the ways.
 */
#ifndef SACACHE_MODEL_KEEP_H
#define SACACHE_MODEL_KEEP_H

#include <stdbool.h>
#include <stdint.h>

struct keep;

struct keep *keep_create(uint32_t set_count, uint32_t ways); /* NULL if out of memory */
void keep_destroy(struct keep *policy);                      /* accepts NULL */

void keep_hit(struct keep *policy, uint32_t set, uint32_t way);
void keep_remove(struct keep *policy, uint32_t set, uint32_t way);

/* For a key that missed: the first free way, or else a victim's. Evict that, then fill the way. */
uint32_t keep_choose(struct keep *policy, uint32_t set, uint64_t fingerprint);
void keep_fill(struct keep *policy, uint32_t set, uint32_t way);

#endif
