/* Writing, finding and checking the entries of a shared table. */
#include "cache/shared/item.h"

#include "cache/shared/value_hash.h"

static uint64_t generation_mask(uint32_t generation)
{
    return hash_mix(generation);
}

static uint64_t checksum_of(const struct sacache *table, uint64_t fingerprint, const uint8_t *value,
                            size_t size, const struct excerpt *copy)
{
    uint64_t hash =
        table->share->has_avx2 ? value_hash_avx2(value, size, copy) : value_hash(value, size, copy);
    return hash_mix(hash + 1) ^ fingerprint;
}

bool item_append(struct sacache *table, uint64_t fingerprint, const void *key, size_t key_size,
                 const void *value, size_t value_size, struct item *item)
{
    const struct ring *ring = &table->share->ring;
    *item = (struct item){
        .checksum = checksum_of(table, fingerprint, value, value_size,
                                &(struct excerpt){(void *)value, 0, value_size}),
        .key_size = (uint32_t)key_size,
        .value_size = (uint32_t)value_size,
    };
    struct claim claim;
    uint8_t *bytes = ring_append(ring, key_size + value_size, &item->position, &claim);
    if (bytes) {
        racy_copy(bytes, key, key_size);
        racy_copy(bytes + key_size, value, value_size);
        claim_drop(&claim);
    }
    return bytes != NULL;
}

void item_publish(struct slot *slot, const struct item *item, uint32_t epoch, uint32_t generation)
{
    RACY_STORE(slot->epoch, epoch);
    RACY_STORE(slot->key_size, item->key_size);
    RACY_STORE(slot->value_size, item->value_size);
    RACY_STORE(slot->shared.checksum, item->checksum ^ generation_mask(generation));
    RACY_STORE(slot->shared.generation, generation);
    __atomic_store_n(&slot->shared.position, item->position, __ATOMIC_RELEASE);
}

struct item item_in(struct slot *slot, uint32_t generation)
{
    return (struct item){
        .position = __atomic_load_n(&slot->shared.position, __ATOMIC_ACQUIRE),
        .checksum = RACY_LOAD(slot->shared.checksum) ^ generation_mask(generation),
        .key_size = RACY_LOAD(slot->key_size),
        .value_size = RACY_LOAD(slot->value_size),
    };
}

static const uint8_t *bytes_of(struct sacache *table, const struct item *item)
{
    if (item->value_size > table->config.entry_size) {
        return NULL;
    }
    return ring_item(&table->share->ring, item->position,
                     (uint64_t)item->key_size + item->value_size);
}

/* A tag that was scribbled may point past the ways, or at a slot that has no space yet. */
static const uint8_t *look_in(struct sacache *table, uint32_t set, uint32_t way, struct item *item)
{
    if (way >= table->config.ways || way >= table->share->header->ways_ready) {
        return NULL;
    }
    struct slot *slot = set_slot(table, set, way);
    uint32_t generation = lease_generation(&table->share->leases[set]);
    *item = item_in(slot, generation);
    return RACY_LOAD(slot->shared.generation) == generation ? bytes_of(table, item) : NULL;
}

bool item_is_there(struct sacache *table, uint32_t set, uint32_t way)
{
    struct item item;
    return look_in(table, set, way, &item) != NULL;
}

bool item_open(struct sacache *table, struct placement place, uint32_t way, const void *key,
               size_t key_size, struct slot_reading *reading)
{
    struct item item;
    const uint8_t *bytes = look_in(table, place.set, way, &item);
    if (!bytes || item.key_size != key_size) {
        return false;
    }
    *reading = (struct slot_reading){.slot = set_slot(table, place.set, way),
                                     .value = bytes + key_size,
                                     .size = item.value_size};
    return RACY_LOAD(reading->slot->epoch) == place.epoch && racy_equal(bytes, key, key_size);
}

bool item_copy(struct sacache *table, struct slot_reading reading, uint32_t set,
               uint64_t fingerprint, struct excerpt excerpt)
{
    excerpt.offset = excerpt.offset < reading.size ? excerpt.offset : reading.size;
    if (excerpt.size > reading.size - excerpt.offset) {
        excerpt.size = reading.size - excerpt.offset;
    }
    racy_copy(excerpt.to, reading.value + excerpt.offset, excerpt.size);
    /* Or the compiler might hash the shared bytes a second time, in place of the copy. */
    __asm__ volatile("" ::: "memory");
    return item_in(reading.slot, lease_generation(&table->share->leases[set])).checksum ==
           checksum_of(table, fingerprint, reading.value, reading.size, &excerpt);
}

bool item_needs_renewal(struct sacache *table, struct slot_reading reading)
{
    return ring_recycles_soon(&table->share->ring, RACY_LOAD(reading.slot->shared.position));
}

/* The checksum stays as it is, so an item that was damaged is damaged still. */
void item_renew(struct sacache *table, struct slot *slot)
{
    const struct ring *ring = &table->share->ring;
    struct item item = item_in(slot, 0);
    size_t size = (size_t)item.key_size + item.value_size;
    const uint8_t *from = bytes_of(table, &item);
    ring_position position = 0;
    struct claim claim;
    uint8_t *to = from && ring_is_old(ring, item.position)
                      ? ring_append(ring, size, &position, &claim)
                      : NULL;
    if (to) {
        memmove(to, from, size); /* the append may have recycled this very segment */
        claim_drop(&claim);
        __atomic_compare_exchange_n(&slot->shared.position, &item.position, position, false,
                                    __ATOMIC_RELEASE, __ATOMIC_RELAXED);
    }
}

void item_drop_dead(struct sacache *table, struct placement place)
{
    const uint16_t *tags = set_tags(table, place.set);
    for (uint32_t base = 0; base < table->lanes; base += LINE_LANES) {
        uint32_t matches = KERNELS_BASELINE.match(tags + base, place.tag);
        for (; matches; matches &= matches - 1) {
            uint32_t way = base + (uint32_t)__builtin_ctz(matches);
            if (!item_is_there(table, place.set, way)) {
                set_vacate(table, place.set, way);
            }
        }
    }
}
