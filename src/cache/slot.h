/* One entry: a cache line that readers check by its sequence number, and take no lock on. */
#ifndef SACACHE_CACHE_SLOT_H
#define SACACHE_CACHE_SLOT_H

#include "cache/buffers.h"
#include "cache/racy.h"

enum {
    SLOT_BYTES = 40
};

#define SLOT_NO_KEY UINT32_MAX

/*
 * A key of up to SLOT_BYTES is in `bytes`, and its value too if both fit. The rest is in the
 * buffer, key first. A slot keeps its buffer for its next entry.
 */
struct slot {
    uint32_t sequence; /* odd while the holder of the set's lock is writing */
    uint32_t epoch;    /* whose hash placed it here */
    union {
        struct {
            uint32_t key_size;
            uint32_t value_size;
        };
        uint64_t sizes; /* both, to compare at once */
    };
    buffer_handle buffer;
    union {
        uint8_t bytes[SLOT_BYTES];
        struct {
            uint64_t position;
            uint64_t checksum;
            uint32_t generation;
        } shared; /* a shared table uses this, and no sequence or buffer: see item.h */
    };
};

_Static_assert(sizeof(struct slot) == 64, "a slot is one cache line");

/* Which bytes of a value to copy, and where. */
struct excerpt {
    void *to;
    size_t offset;
    size_t size; /* at most */
};

ALWAYS_INLINE size_t slot_buffer_need(size_t key_size, size_t value_size)
{
    if (key_size > SLOT_BYTES) {
        return key_size + value_size;
    }
    return key_size + value_size > SLOT_BYTES ? value_size : 0;
}

ALWAYS_INLINE uint8_t *slot_key(struct slot *slot, buffer_handle buffer, size_t key_size)
{
    return key_size > SLOT_BYTES ? buffer_bytes(buffer) : slot->bytes;
}

ALWAYS_INLINE uint8_t *slot_value(struct slot *slot, buffer_handle buffer, size_t key_size,
                                  size_t value_size)
{
    if (LIKELY(key_size + value_size <= SLOT_BYTES)) {
        return slot->bytes + key_size;
    }
    return (uint8_t *)((uintptr_t)buffer_bytes(buffer) + (key_size > SLOT_BYTES ? key_size : 0));
}

ALWAYS_INLINE bool slot_unchanged(struct slot *slot, uint32_t sequence)
{
    atomic_thread_fence(memory_order_acquire);
    return RACY_LOAD(slot->sequence) == sequence;
}

/* A slot's value, to be trusted only if the slot is still unchanged after it has been copied. */
struct slot_reading {
    struct slot *slot;
    const uint8_t *value;
    uint32_t size;
    uint32_t sequence;
};

/* False if the slot holds another key, or is being written. */
ALWAYS_INLINE bool slot_open(struct slot *slot, uint32_t epoch, const void *key, size_t key_size,
                             struct slot_reading *reading)
{
    uint32_t sequence = __atomic_load_n(&slot->sequence, __ATOMIC_ACQUIRE);
    uint32_t size = RACY_LOAD(slot->value_size);
    buffer_handle buffer = RACY_LOAD(slot->buffer);
    *reading =
        (struct slot_reading){slot, slot_value(slot, buffer, key_size, size), size, sequence};
    /* The sizes must belong to the buffer before it is followed. */
    return LIKELY(sequence % 2 == 0) && LIKELY(RACY_LOAD(slot->epoch) == epoch) &&
           LIKELY(RACY_LOAD(slot->key_size) == key_size) &&
           LIKELY(slot_unchanged(slot, sequence)) &&
           LIKELY(racy_equal(slot_key(slot, buffer, key_size), key, key_size));
}

/* False if the slot changed meanwhile. */
ALWAYS_INLINE bool slot_copy(struct slot_reading reading, struct excerpt excerpt)
{
    if (LIKELY(excerpt.offset < reading.size)) {
        size_t available = reading.size - excerpt.offset;
        racy_copy(excerpt.to, reading.value + excerpt.offset,
                  excerpt.size < available ? excerpt.size : available);
    }
    return slot_unchanged(reading.slot, reading.sequence);
}

ALWAYS_INLINE void slot_begin_write(struct slot *slot)
{
    RACY_STORE(slot->sequence, RACY_LOAD(slot->sequence) + 1);
    atomic_thread_fence(memory_order_release);
}

ALWAYS_INLINE void slot_end_write(struct slot *slot)
{
    __atomic_store_n(&slot->sequence, RACY_LOAD(slot->sequence) + 1, __ATOMIC_RELEASE);
}

/* Between begin and end, with a buffer that fits. */
ALWAYS_INLINE void slot_fill(struct slot *slot, const void *key, size_t key_size, const void *value,
                             size_t value_size)
{
    buffer_handle buffer = RACY_LOAD(slot->buffer);
    RACY_STORE(slot->key_size, (uint32_t)key_size);
    RACY_STORE(slot->value_size, (uint32_t)value_size);
    racy_copy(slot_key(slot, buffer, key_size), key, key_size);
    racy_copy(slot_value(slot, buffer, key_size, value_size), value, value_size);
}

/* Between begin and end on both. They trade buffers, so a large value is not copied. */
static inline void slot_move(struct slot *to, struct slot *from)
{
    RACY_STORE(to->key_size, RACY_LOAD(from->key_size));
    RACY_STORE(to->value_size, RACY_LOAD(from->value_size));
    racy_copy(to->bytes, from->bytes, SLOT_BYTES);
    RACY_STORE(from->key_size, SLOT_NO_KEY);
    /* Cut short by a jump or a fork, this may lose a buffer, but never leaves one in two slots. */
    buffer_handle spare = RACY_LOAD(to->buffer);
    buffer_handle filled = RACY_LOAD(from->buffer);
    RACY_STORE(from->buffer, 0);
    keep_store_order();
    RACY_STORE(to->buffer, filled);
    keep_store_order();
    RACY_STORE(from->buffer, spare);
}

#endif
