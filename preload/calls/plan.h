/* What is worked out once about a function, so that each call has little left to do. */
#ifndef SACACHE_CALLS_PLAN_H
#define SACACHE_CALLS_PLAN_H

#include "calls/processor.h"
#include "runtime/memo.h"

#include <string.h>

enum {
    PLAN_QUICK_WORDS = 8
};

/* Eight bytes of a frame, and which of them belong to an argument. */
struct piece {
    uint64_t mask;
    size_t offset;
};

struct plan {
    struct memo_function *function;
    uint32_t piece_count;
    uint16_t answer_size; /* the part of a struct answer that is in use */
    bool quick;           /* only scalars, and few enough for a key of PLAN_QUICK_WORDS */
    bool libm_only;       /* selected by name alone, which another library may use for anything */
    struct piece tucked;  /* a narrow argument that shares the key's first word; or no mask */
    struct piece *pieces;

    uint64_t result_masks[RESULT_WORDS_MAX];
    struct convention convention;
    const struct signature *signature;
    uint32_t name_hash;
};

/* `signature` must live for good. Returns false if there is no memory. */
bool plan_make(struct plan *plan, struct memo_function *function,
               const struct signature *signature);

static inline uint64_t frame_word(const struct frame *frame, size_t offset)
{
    uint64_t word;
    memcpy(&word, (const char *)frame + offset, sizeof word);
    return word;
}

/* How many words plan_key writes. */
static inline size_t plan_key_words(const struct plan *plan)
{
    return plan->piece_count + 1;
}

/*
 * Writes the space and the scalar arguments, and returns how many words that took. Whole words,
 * because a load that spans two recent stores has to wait for both.
 */
static inline size_t plan_key(const struct plan *plan, uint32_t space, const struct frame *frame,
                              uint64_t *key)
{
    key[0] = space | (frame_word(frame, plan->tucked.offset) & plan->tucked.mask) << 32;
    size_t count = plan->piece_count;
    for (size_t i = 0; i < count; i++) {
        key[1 + i] = frame_word(frame, plan->pieces[i].offset) & plan->pieces[i].mask;
    }
    return 1 + count;
}

#endif
