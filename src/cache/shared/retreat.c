/* Giving a shared table's address space back, while those who point to it carry on. */
#include "cache/geometry.h"
#include "cache/shared/layout.h"

/* Callers index the shared table's counters by the event's set. */
static bool get_instead(struct sacache *table, const void *key, size_t key_size,
                        const struct excerpt *excerpt, struct table_event *event)
{
    bool hit = table_get(table->share->instead, key, key_size, excerpt, event);
    event->set %= table->set_count;
    return hit;
}

static enum sacache_status get_whole_instead(struct sacache *table, const void *key,
                                             size_t key_size, void *value, size_t *value_size)
{
    struct sacache *instead = table->share->instead;
    return instead->code.get_whole(instead, key, key_size, value, value_size);
}

static enum sacache_status put_instead(struct sacache *table, const void *key, size_t key_size,
                                       const void *value, size_t value_size,
                                       struct table_event *event)
{
    enum sacache_status status =
        table_put(table->share->instead, key, key_size, value, value_size, event);
    event->set %= table->set_count;
    return status;
}

/* The whole pages between two offsets. */
static void unmap_part(struct share *share, uint64_t start, uint64_t end)
{
    uintptr_t first = geometry_round_up((uintptr_t)share->header + start, PAGE_SIZE_MAX);
    uintptr_t last = ((uintptr_t)share->header + end) / PAGE_SIZE_MAX * PAGE_SIZE_MAX;
    if (first < last) {
        pages_unmap((void *)first, last - first);
        share->unmapped += last - first;
    }
}

uint64_t share_mapped(const struct sacache *table)
{
    return table->share->params.size - table->share->unmapped;
}

bool share_retreat(struct sacache *table, struct sacache *instead, bool is_alone)
{
    struct share *share = table->share;
    const struct share_layout *layout = &share->layout;
    struct sacache *none = NULL;
    if (!atomic_compare_exchange_strong(&share->instead, &none, instead)) {
        return false;
    }
    __atomic_store_n(&table->code.get, get_instead, __ATOMIC_RELEASE);
    __atomic_store_n(&table->code.get_whole, get_whole_instead, __ATOMIC_RELEASE);
    __atomic_store_n(&table->code.put, put_instead, __ATOMIC_RELEASE);
    uint64_t reached = ring_close(&share->ring);
    unmap_part(share, is_alone ? layout->slots : layout->ring + reached, share->params.size);
    if (is_alone) {
        unmap_part(share, layout->rows, layout->segments);
    }
    return true;
}
