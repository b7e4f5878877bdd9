/* The life of a table: making it, mending it and freeing it. */
#include "cache/geometry.h"
#include "cache/set.h"

enum {
    PAGE = 4096
};

static struct table_code best_code(void)
{
    const struct table_code *code = table_codes;
    while (!code->usable()) {
        code++;
    }
    return *code;
}

/* One mapping holds everything but the buffers, and all zeros is an empty table. */
struct sacache *table_create(const struct sacache_config *config)
{
    size_t set_count = config->entries / config->ways;
    size_t lanes = geometry_round_up(config->ways, LINE_LANES);
    size_t locks_at = sizeof(struct sacache);
    size_t rows_at = geometry_round_up(locks_at + set_count * sizeof(struct lock), PAGE);
    size_t slots_at = rows_at + set_count * 2 * lanes * sizeof(uint16_t);
    size_t size = slots_at + config->entries * sizeof(struct slot);
    struct sacache *table = pages_map(size);
    if (!table) {
        return NULL;
    }
    table->code = best_code();
    table->epoch_seeds[0] = hash_epoch_seed(config->seed, 0);
    table->salt = hash_mix(~config->seed);
    table->fingerprint_mask = UINT64_MAX;
    table->locks = (struct lock *)((char *)table + locks_at);
    table->rows = (uint16_t *)((char *)table + rows_at);
    table->slots = (struct slot *)((char *)table + slots_at);
    table->set_count = (uint32_t)set_count;
    table->lanes = (uint32_t)lanes;
    table->config = *config;
    table->sweeps_per_miss = (config->entries - 1) / config->rehash_period + 1;
    table->mapped_size = size;
    buffers_init(&table->buffers, config->entries, config->entry_size);
    return table;
}

void table_destroy(struct sacache *table)
{
    buffers_free(&table->buffers);
    pages_unmap(table, table->mapped_size);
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
    lock_recover(&table->buffers.lock, owner);
    for (uint32_t set = 0; set < table->set_count; set++) {
        if (lock_is_held_by(&table->locks[set], owner)) {
            drop_half_written(table, set);
            lock_release(&table->locks[set]);
        }
    }
}
