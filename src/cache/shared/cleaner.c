/*
 * Every put takes room in the ring, even one whose entry leaves at the next. So that the policy
 * alone decides which small entries stay, writers go round the index, and copy those to the head
 * whose segments are next to be recycled.
 */
#include "cache/bounds.h"
#include "cache/shared/item.h"

enum {
    ROUNDS_PER_LAP = 16
};

static void clean_slots(struct sacache *table, uint64_t first, uint64_t end, uint64_t size_max)
{
    struct share *share = table->share;
    for (uint64_t i = first; i < end; i++) {
        struct slot *slot = &table->slots[i];
        struct item item = item_in(slot, 0);
        if ((uint64_t)item.key_size + item.value_size > size_max || !item.position ||
            !ring_is_old(&share->ring, item.position)) {
            continue;
        }
        uint32_t set = (uint32_t)(i % table->set_count);
        uint32_t way = (uint32_t)(i / table->set_count);
        uint32_t generation = 0;
        if (RACY_LOAD(set_tags(table, set)[way]) && item_is_there(table, set, way) &&
            lease_acquire(&share->leases[set], &generation)) {
            item_renew(table, slot);
            lease_release(&share->leases[set], generation);
        }
    }
}

void item_clean(struct sacache *table)
{
    const struct ring *ring = &table->share->ring;
    struct share_header *header = table->share->header;
    uint64_t turn = header->ring.turn;
    uint64_t cleaned = header->cleaned_turn;
    uint64_t usable = ring_usable_segments(ring);
    /* One slice of the index to each new segment, and no more than one to a put. */
    if (cleaned == turn || turn < usable / 2 ||
        !atomic_compare_exchange_strong(&header->cleaned_turn, &cleaned,
                                        turn - cleaned < usable / 2 ? cleaned + 1 : turn)) {
        return;
    }
    uint64_t slices = larger(usable / ROUNDS_PER_LAP, 1);
    uint64_t slice = header->cleaned_slices++ % slices;
    uint64_t slots = smaller(header->ways_ready, table->config.ways) * table->set_count;
    /* All of them together must fit well inside the ring's younger three quarters. */
    uint64_t size_max = usable * ring->segment_size / 8 * 5 / table->config.entries;
    clean_slots(table, slots * slice / slices, slots * (slice + 1) / slices, size_max);
}
