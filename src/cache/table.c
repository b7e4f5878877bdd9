/* The life of a table: making it, mending it and freeing it. */
#include "cache/geometry.h"
#include "cache/set.h"
#include "cache/shared/layout.h"

enum {
    ROWS_ALIGNMENT = 4096,
    SMALL_SIZE = 512 << 10, /* not worth a system call to keep read-only */
    GROWN_SHARE = 16,       /* of the entries: from here on most pages are in use */
};

static struct table_code best_code(void)
{
    const struct table_code *code = table_codes;
    while (!code->usable()) {
        code++;
    }
    return *code;
}

AT_START void table_describe(struct sacache *table, const struct sacache_config *config,
                             enum sacache_policy policy)
{
    table->salt = hash_mix(~config->seed);
    table->pair_salts[0] = hash_mix(table->salt + 1);
    table->pair_salts[1] = hash_mix(table->salt + 2);
    table->fingerprint_mask = UINT64_MAX;
    table->set_count = (uint32_t)(config->entries / config->ways);
    table->lanes = (uint32_t)geometry_round_up(config->ways, LINE_LANES);
    table->row_lanes = table_row_lanes(config->ways, policy);
    table->policy = policy;
    table->config = *config;
    table->sweeps_per_miss = (config->entries - 1) / config->rehash_period + 1;
}

/*
 * One mapping holds everything but the buffers, and all zeros is an empty table. Ways stay
 * read-only until they are needed, or a program that locks its memory would pay for them all.
 */
AT_START struct sacache *table_create_private(const struct sacache_config *config,
                                              enum sacache_policy policy)
{
    size_t set_count = config->entries / config->ways;
    size_t locks_at = sizeof(struct sacache) + table_sets_in_use_size(config);
    size_t rows_at = geometry_round_up(locks_at + set_count * sizeof(struct lock), ROWS_ALIGNMENT);
    size_t slots_at =
        rows_at + set_count * table_row_lanes(config->ways, policy) * sizeof(uint16_t);
    size_t size = slots_at + config->entries * sizeof(struct slot);
    bool small = size <= SMALL_SIZE;
    /* The kernel aligns a mapping for huge pages if it is made of whole ones. */
    size = size < HUGE_PAGE ? size : geometry_round_up(size, HUGE_PAGE);
    struct sacache *table = small ? pages_map(size) : pages_map_unwritable(size);
    if (!table || (!small && !pages_make_writable(table, slots_at))) {
        pages_unmap(table, size);
        return NULL;
    }
    table_describe(table, config, policy);
    table->code = best_code();
    table->epoch_seeds[0] = hash_epoch_seed(config->seed, 0);
    table->sets_in_use = table_sets_in_use_size(config) ? (void *)(table + 1) : NULL;
    table->locks = (struct lock *)((char *)table + locks_at);
    table->rows = (uint16_t *)((char *)table + rows_at);
    table->slots = (struct slot *)((char *)table + slots_at);
    table->ways_ready = small ? config->ways : 0;
    table->mapped_size = size;
    buffers_init(&table->buffers, config->entries, config->entry_size);
    return table;
}

void table_destroy(struct sacache *table)
{
    if (table->share) {
        share_detach(table);
        return;
    }
    buffers_free(&table->buffers);
    pages_unmap(table, table->mapped_size);
}

static size_t size_up_to_way(struct sacache *table, uint32_t way)
{
    return (size_t)((char *)set_slot(table, 0, way) - (char *)table);
}

/* These two return the ways that are ready now, or 0. */
static uint32_t grow_private(struct sacache *table, uint32_t ready, uint32_t way)
{
    uint32_t ways = table->config.ways;
    uint32_t wanted = 2 * way + 1 < ways ? 2 * way + 1 : ways;
    if (table_misses(table) < table->config.entries / GROWN_SHARE) {
        return pages_make_writable(table, size_up_to_way(table, wanted)) ? wanted : 0;
    }
    if (!pages_make_writable(table, size_up_to_way(table, ways))) {
        return 0;
    }
    pages_prefer_huge(table, size_up_to_way(table, ways), size_up_to_way(table, ready));
    return ways;
}

static uint32_t grow_shared(struct sacache *table, uint32_t ready, uint32_t way)
{
    size_t size = (size_t)(way + 1 - ready) * table->set_count * sizeof(struct slot);
    if (pages_reserve(set_slot(table, 0, ready), size)) {
        return way + 1;
    }
    atomic_fetch_add(&table->share->header->ways_refused, 1);
    return 0;
}

bool table_prepare_way(struct sacache *table, uint32_t way)
{
    _Atomic uint32_t *count = table->share ? &table->share->header->ways_ready : &table->ways_ready;
    uint32_t ready = atomic_load(count);
    if (way >= table->config.ways || way < ready) {
        return way < table->config.ways;
    }
    uint32_t grown =
        table->share ? grow_shared(table, ready, way) : grow_private(table, ready, way);
    while (ready < grown && !atomic_compare_exchange_weak(count, &ready, grown)) {
    }
    return grown > 0;
}

bool table_take_buffer(struct sacache *table, uint32_t set, struct slot *slot, size_t size)
{
    const uint16_t *ranks = row_ranks(set_row(table, set));
    uint32_t oldest = NO_WAY;
    for (uint32_t way = 0; way < table->ways_ready; way++) {
        if (buffer_fits(RACY_LOAD(set_slot(table, set, way)->buffer), size) &&
            (oldest == NO_WAY || RACY_LOAD(ranks[way]) < RACY_LOAD(ranks[oldest]))) {
            oldest = way;
        }
    }
    if (oldest == NO_WAY) {
        return false;
    }
    struct slot *from = set_slot(table, set, oldest);
    set_vacate(table, set, oldest);
    slot_begin_write(from);
    slot_move(slot, from);
    slot_end_write(from);
    return true;
}

void table_free_buffers(struct sacache *table)
{
    for (uint32_t way = 0; way < table->ways_ready; way++) {
        for (uint32_t set = 0; set < table->set_count; set++) {
            struct slot *slot = set_slot(table, set, way);
            if (slot->buffer) {
                set_vacate(table, set, way);
                slot_begin_write(slot);
                slot->key_size = SLOT_NO_KEY;
                slot->buffer = 0;
                slot_end_write(slot);
            }
        }
    }
    buffers_free(&table->buffers);
    memset(&table->buffers, 0, sizeof table->buffers);
    buffers_init(&table->buffers, table->config.entries, table->config.entry_size);
}

static void drop_half_written(struct sacache *table, uint32_t set)
{
    for (uint32_t way = 0; way < table->config.ways; way++) {
        struct slot *slot = set_slot(table, set, way);
        if (RACY_LOAD(slot->sequence) % 2) {
            set_vacate(table, set, way);
            RACY_STORE(slot->key_size, SLOT_NO_KEY);
            slot_end_write(slot);
        }
    }
}

void table_recover(struct sacache *table, uint32_t owner)
{
    if (table->share) {
        return;
    }
    lock_recover(&table->buffers.lock, owner);
    for (uint32_t set = 0; set < table->set_count; set++) {
        if (lock_is_held_by(&table->locks[set], owner)) {
            drop_half_written(table, set);
            lock_release(&table->locks[set]);
        }
    }
}
