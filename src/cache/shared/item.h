/*
 * An entry of a shared table. Its key and value are an item in the ring, and its slot has their
 * sizes, position and checksum. Any member may be stopped half way through a write and go on later,
 * or may scribble, so a sequence number would prove nothing. A reader instead checks the bytes
 * that it copied against the checksum, which also covers the key and the set's generation.
 */
#ifndef SACACHE_CACHE_SHARED_ITEM_H
#define SACACHE_CACHE_SHARED_ITEM_H

#include "cache/set.h"
#include "cache/shared/layout.h"

struct item {
    ring_position position;
    uint64_t checksum;
    uint32_t key_size;
    uint32_t value_size;
};

/* With no set locked. False if there is no space. */
bool item_append(struct sacache *table, uint64_t fingerprint, const void *key, size_t key_size,
                 const void *value, size_t value_size, struct item *item);

/* Under the lease that gave `generation`. */
void item_publish(struct slot *slot, const struct item *item, uint32_t epoch, uint32_t generation);

/* What the slot holds, if it was published in `generation`. Otherwise it will fail its checksum. */
struct item item_in(struct slot *slot, uint32_t generation);

/* Whether the way's item is neither recycled nor void. */
bool item_is_there(struct sacache *table, uint32_t set, uint32_t way);

/* After item_open (set.h). False if the value is not what was stored. */
bool item_copy(struct sacache *table, struct slot_reading reading, uint32_t set,
               uint64_t fingerprint, struct excerpt excerpt);

/* After item_open: whether to save it by item_renew. */
bool item_needs_renewal(struct sacache *table, struct slot_reading reading);

/* Under the set's lease: copies the item to the head of the ring. */
void item_renew(struct sacache *table, struct slot *slot);

/* After a put, with no set locked: saves small items from being recycled. */
void item_clean(struct sacache *table);

/* Under the set's lease: empties the ways with this tag whose items are gone. */
void item_drop_dead(struct sacache *table, struct placement place);

#endif
