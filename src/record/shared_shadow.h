/*
 * The full LRU beside a shared table. Members that keep a log or a trace take turns at the table,
 * which puts the requests of all of them in one order. It lasts while any process has it open.
 */
#ifndef SACACHE_RECORD_SHARED_SHADOW_H
#define SACACHE_RECORD_SHARED_SHADOW_H

#include "cache/table.h"

struct shared_shadow;

/* Joins the table's, or makes it. NULL if there is no memory. */
struct shared_shadow *shared_shadow_open(struct sacache *table);

/* A turn that has stood still for a tenth of a second is taken from its member. */
uint64_t shared_shadow_begin_turn(struct shared_shadow *shared);

/* In a turn, which it may have to take anew. Returns whether the full LRU hits. */
bool shared_shadow_request(struct shared_shadow *shared, uint64_t *turn,
                           const struct sacache *table, const struct table_event *event);

void shared_shadow_end_turn(struct shared_shadow *shared, uint64_t turn);

#endif
