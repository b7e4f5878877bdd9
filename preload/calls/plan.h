/* What is worked out once about a function, so that each call has little left to do. */
#ifndef SACACHE_CALLS_PLAN_H
#define SACACHE_CALLS_PLAN_H

#include "calls/processor.h"
#include "runtime/memo.h"

#include <string.h>

/* Eight bytes of a frame, and which of them belong to an argument. */
struct piece {
    uint64_t mask;
    size_t offset;
};

struct verification;

struct plan {
    const struct plan *next;
    struct memo_function *function;
    const struct signature *signature;
    struct convention convention;
    uint64_t result_masks[RESULT_WORDS_MAX];
    uint32_t name_hash;
    bool libm_only; /* selected by name alone, which another library may use for anything */
    bool scalars_only;
    bool guarded; /* it has pointers, and only the user's word says what they mean */
    struct verification *verification;
    uint16_t answer_size; /* the part of a struct answer that is in use */
    size_t piece_count;
    struct piece packed_piece; /* a narrow argument that shares the key's first word; or no mask */
    struct piece pieces[];
};

/* `signature` must live for good. Returns NULL if there is no memory. */
struct plan *plan_make(struct memo_function *function, const struct signature *signature,
                       bool libm_only);

static inline uint64_t frame_word(const struct frame *frame, size_t offset)
{
    uint64_t word;
    memcpy(&word, (const char *)frame + offset, sizeof word);
    return word;
}

static inline size_t plan_key_words(const struct plan *plan)
{
    return plan->piece_count + 1;
}

/*
 * Writes the space and the scalar arguments: plan_key_words, which the caller may know as a
 * constant. Whole words, because a load that spans two recent stores has to wait for both.
 */
ALWAYS_INLINE void plan_key(const struct plan *plan, size_t words, uint32_t space,
                            const struct frame *frame, uint64_t *key)
{
    key[0] = space | (frame_word(frame, plan->packed_piece.offset) & plan->packed_piece.mask) << 32;
#pragma GCC unroll 4
    for (size_t i = 1; i < words; i++) {
        key[i] = frame_word(frame, plan->pieces[i - 1].offset) & plan->pieces[i - 1].mask;
    }
}

#endif
