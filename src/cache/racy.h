/*
 * Memory that is read with no lock while a writer may be changing it. A sequence number then tells
 * the reader whether to trust what it saw.
 */
#ifndef SACACHE_CACHE_RACY_H
#define SACACHE_CACHE_RACY_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

#define RACY_LOAD(place) __atomic_load_n(&(place), __ATOMIC_RELAXED)
#define RACY_STORE(place, value) __atomic_store_n(&(place), value, __ATOMIC_RELAXED)

#if defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define RACY_STRICT
#endif
#elif defined(__SANITIZE_THREAD__)
#define RACY_STRICT
#endif

/* For loops that the compiler should vectorize. */
#ifdef RACY_STRICT
#define LANE_LOAD RACY_LOAD
#define LANE_STORE RACY_STORE
#else
#define LANE_LOAD(place) (place)
#define LANE_STORE(place, value) ((place) = (value))
#endif

#ifdef RACY_STRICT

/* C has no atomic memcpy. These say the same thing in a way that ThreadSanitizer can check. */
static inline void racy_copy(void *to, const void *from, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        RACY_STORE(((uint8_t *)to)[i], RACY_LOAD(((const uint8_t *)from)[i]));
    }
}

static inline bool racy_equal(const void *left, const void *right, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        if (RACY_LOAD(((const uint8_t *)left)[i]) != RACY_LOAD(((const uint8_t *)right)[i])) {
            return false;
        }
    }
    return true;
}

#else

ALWAYS_INLINE uint64_t racy_word(const void *bytes, size_t offset)
{
    uint64_t word;
    memcpy(&word, (const char *)bytes + offset, sizeof word);
    return word;
}

typedef uint64_t racy_pair __attribute__((vector_size(16), aligned(1), may_alias));

ALWAYS_INLINE racy_pair racy_pairs_differ(const void *left, const void *right, size_t offset)
{
    return *(const racy_pair *)((const char *)left + offset) ^
           *(const racy_pair *)((const char *)right + offset);
}

ALWAYS_INLINE void racy_copy(void *to, const void *from, size_t size)
{
    char *target = to;
    const char *source = from;
    if (size >= 8 && size <= 16) {
        memcpy(target, source, 8);
        memcpy(target + size - 8, source + size - 8, 8);
    } else if (size > 16 && size <= 32) {
        memcpy(target, source, 8);
        memcpy(target + 8, source + 8, 8);
        memcpy(target + size - 16, source + size - 16, 8);
        memcpy(target + size - 8, source + size - 8, 8);
    } else if (size) {
        memcpy(to, from, size);
    }
}

/*
 * Never memcmp, which may read a byte twice and run past the end if it has changed between. Here
 * the addresses depend on the size alone.
 */
ALWAYS_INLINE bool racy_equal(const void *left, const void *right, size_t size)
{
    uint64_t difference = 0;
    if (size < 8) {
        for (size_t i = 0; i < size; i++) {
            difference |= RACY_LOAD(((const uint8_t *)left)[i]) ^ ((const uint8_t *)right)[i];
        }
        return difference == 0;
    }
    /* A short key was just written word by word, and a wider load would wait for those stores. */
    if (size <= 32) {
        for (size_t offset = 0; offset + 8 < size; offset += 8) {
            difference |= racy_word(left, offset) ^ racy_word(right, offset);
        }
        return (difference | (racy_word(left, size - 8) ^ racy_word(right, size - 8))) == 0;
    }
    racy_pair pairs = racy_pairs_differ(left, right, size - 16);
    for (size_t offset = 0; offset + 16 < size; offset += 16) {
        pairs |= racy_pairs_differ(left, right, offset);
    }
    return (pairs[0] | pairs[1]) == 0;
}

#endif

#endif
