/* The public interface. */
#include "cache/geometry.h"
#include "cache/shared/share.h"

#include <errno.h>
#include <stdlib.h>

struct sacache *sacache_create(const struct sacache_config *config)
{
    return sacache_create_with_policy(config, SACACHE_POLICY_LRU);
}

struct sacache *sacache_create_with_policy(const struct sacache_config *config,
                                           enum sacache_policy policy)
{
    struct sacache_config completed = config ? *config : (struct sacache_config){0};
    if (!geometry_complete(&completed, policy)) {
        errno = EINVAL;
        return NULL;
    }
    chunks_load_mimalloc();
    struct sacache *cache = table_create_private(&completed, policy);
    if (!cache) {
        errno = ENOMEM;
    }
    return cache;
}

static const char *parent_of_shares(void)
{
    const char *parent = secure_getenv("SACACHE_SHARE_DIR");
    return parent && parent[0] ? parent : SHARE_DEFAULT_PARENT;
}

struct sacache *sacache_open_shared(const char *name, const struct sacache_config *config,
                                    enum sacache_policy policy, uint64_t memory)
{
    struct share_request request = {
        .config = config ? *config : (struct sacache_config){0},
        .memory = memory,
        .policy = policy,
        .insists_on_seed = config && config->seed,
        .insists_on_rehash = config && config->rehash,
        .insists_on_policy = policy != SACACHE_POLICY_LRU,
    };
    struct share_result result;
    struct sacache *cache = share_open(parent_of_shares(), name ? name : "", &request, &result);
    if (!cache) {
        errno = result.error;
    }
    return cache;
}

int sacache_remove_shared(const char *name)
{
    struct share_result result;
    if (!share_remove(parent_of_shares(), name ? name : "", &result)) {
        errno = result.error;
        return -1;
    }
    return 0;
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

enum sacache_policy sacache_get_policy(const struct sacache *cache)
{
    return cache->policy;
}

uint64_t sacache_misses(const struct sacache *cache)
{
    return table_misses(cache);
}

uint64_t sacache_rehashes(const struct sacache *cache)
{
    return table_rehashes(cache);
}
