/* The public interface. */
#include "cache/geometry.h"
#include "cache/table.h"

#include <errno.h>

static bool complete(struct sacache_config *config)
{
    if (!config->entries) {
        config->entries = GEOMETRY_DEFAULT_ENTRIES;
    }
    if (!config->entry_size) {
        config->entry_size = GEOMETRY_DEFAULT_ENTRY_SIZE;
    }
    if (!config->ways) {
        config->ways = geometry_auto_ways(config->entries);
    }
    if (config->entries > SACACHE_ENTRIES_MAX || config->entry_size > SACACHE_ENTRY_SIZE_MAX ||
        config->ways > SACACHE_WAYS_MAX || config->ways > config->entries ||
        (unsigned)config->rehash > SACACHE_REHASH_OFF) {
        return false;
    }
    config->entries = geometry_round_up(config->entries, config->ways);
    if (!config->rehash_period) {
        config->rehash_period = GEOMETRY_DEFAULT_PERIOD_FACTOR * config->entries;
    }
    return true;
}

struct sacache *sacache_create(const struct sacache_config *config)
{
    struct sacache_config completed = config ? *config : (struct sacache_config){0};
    if (!complete(&completed)) {
        errno = EINVAL;
        return NULL;
    }
    chunks_load_mimalloc();
    struct sacache *cache = table_create(&completed);
    if (!cache) {
        errno = ENOMEM;
    }
    return cache;
}

void sacache_destroy(struct sacache *cache)
{
    if (cache) {
        table_destroy(cache);
    }
}

enum sacache_status sacache_get(struct sacache *cache, const void *key, size_t key_size,
                                void *value, size_t *value_size)
{
    return cache->code.get_whole(cache, key, key_size, value, value_size);
}

enum sacache_status sacache_put(struct sacache *cache, const void *key, size_t key_size,
                                const void *value, size_t value_size)
{
    struct table_event event;
    return table_put(cache, key, key_size, value, value_size, &event);
}

void sacache_get_config(const struct sacache *cache, struct sacache_config *config)
{
    *config = cache->config;
}

uint64_t sacache_misses(const struct sacache *cache)
{
    return atomic_load_explicit(&cache->misses, memory_order_relaxed);
}

uint64_t sacache_rehashes(const struct sacache *cache)
{
    return table_rehashes(cache);
}
