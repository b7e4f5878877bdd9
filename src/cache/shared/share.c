/* A member's view of a shared table, however it was mapped. */
#include "cache/shared/layout.h"

#include "cache/bounds.h"
#include "cache/processor.h"
#include "cache/shared/item.h"
#include "cache/system_call.h"

#include <errno.h>
#include <sys/mman.h>

enum {
    MARGIN_SHARE =
        16 /* of the ring: it is never lent, so that members who borrow at once all fit */
};

struct member {
    struct share share;
    struct sacache table;
};

static void *part_at(const struct share *share, uint64_t offset)
{
    return (uint8_t *)share->header + offset;
}

struct sacache *share_attach(long mapping, const struct share_params *params,
                             struct share_result *result)
{
    struct share_header *header = system_call_address(mapping);
    struct member *member = header ? pages_map(sizeof *member) : NULL;
    if (!member) {
        pages_unmap(header, params->size);
        share_fail(result, SHARE_SYSTEM_ERROR, header ? ENOMEM : -mapping, "map it");
        return NULL;
    }
    /* Dumping core would give space to every page. */
    SYSTEM_CALL(madvise, header, params->size, MADV_DONTDUMP);

    struct share *share = &member->share;
    const struct share_layout *layout = &share->layout;
    share->header = header;
    share->params = *params;
    share->has_avx2 = processor_has_avx2();
    share_lay_out(params, &share->layout);
    share->leases = part_at(share, layout->leases);
    share->ring = (struct ring){
        .progress = &header->ring,
        .segments = part_at(share, layout->segments),
        .claims = claims_over(header->claims, layout->segment_count),
        .bytes = part_at(share, layout->ring),
        .segment_size = layout->segment_size,
        .segment_count = layout->segment_count,
        .segments_open = layout->segment_count,
    };

    struct sacache *table = &member->table;
    table_describe(table, &params->config, (enum sacache_policy)params->policy);
    table->code = table_shared_code;
    table->share = share;
    table->shared_phase = &header->phase;
    table->shared_misses = &header->misses;
    table->sets_in_use =
        table_sets_in_use_size(&params->config) ? part_at(share, layout->sets_in_use) : NULL;
    table->rows = part_at(share, layout->rows);
    table->slots = part_at(share, layout->slots);
    return table;
}

void share_detach(struct sacache *table)
{
    struct share *share = table->share;
    pages_unmap(share->header, share->params.size); /* which detaches a System V segment too */
    pages_unmap(share, sizeof(struct member));
}

uint64_t share_id(const struct sacache *table)
{
    return table->share->params.id;
}

bool share_is_removed(const struct sacache *table)
{
    return atomic_load_explicit(&table->share->header->removed, memory_order_acquire);
}

_Atomic uint64_t *share_words(const struct sacache *table, size_t *count)
{
    *count = table->share->layout.word_count;
    return part_at(table->share, table->share->layout.words);
}

_Atomic uint64_t *share_sequence(const struct sacache *table)
{
    return &table->share->header->sequence;
}

_Atomic uint64_t *share_set_counters(const struct sacache *table)
{
    const struct share_layout *layout = &table->share->layout;
    void *counters = part_at(table->share, layout->set_counters);
    return pages_reserve(counters, layout->slots - layout->set_counters) ? counters : NULL;
}

uint64_t share_spare(const struct sacache *table)
{
    const struct ring *ring = &table->share->ring;
    uint64_t unused = ring_unused(ring);
    return smaller(unused - smaller(unused, ring_size(ring) / MARGIN_SHARE),
                   ring_lendable(ring) - ring_lent(ring));
}

uint64_t share_lent(const struct sacache *table)
{
    return ring_lent(&table->share->ring);
}

void share_borrow(const struct sacache *table, uint64_t size)
{
    ring_lend(&table->share->ring, size);
}

struct share_usage share_usage(const struct sacache *table)
{
    const struct share *share = table->share;
    struct share_header *header = share->header;
    uint64_t segments = 0;
    while (segments < share->ring.segment_count && share->ring.segments[segments]) {
        segments++;
    }
    struct share_usage usage = {
        .memory = share->params.size,
        .memory_used = share->layout.set_counters + segments * share->ring.segment_size +
                       ring_lent(&share->ring) +
                       (uint64_t)header->ways_ready * table->set_count * sizeof(struct slot),
        .evictions = header->evictions,
        .bytes_dropped = header->ring.recycled * share->ring.segment_size,
        .out_of_space = header->ring.disk_is_full || header->ways_refused,
    };
    usage.outgrown = usage.evictions || usage.bytes_dropped || usage.out_of_space;
    return usage;
}

uint64_t share_count_entries(struct sacache *table)
{
    uint64_t phase = *table_phase(table);
    uint64_t entries = 0;
    for (uint32_t set = 0; set < table->set_count; set++) {
        for (uint32_t way = 0; way < table->config.ways; way++) {
            entries += item_is_there(table, set, way) && set_way_is_live(table, set, way, phase);
        }
    }
    return entries;
}

uint64_t share_count_takeovers(const struct sacache *table)
{
    uint64_t takeovers = 0;
    for (uint32_t set = 0; set < table->set_count; set++) {
        takeovers += lease_generation(&table->share->leases[set]);
    }
    return takeovers;
}
