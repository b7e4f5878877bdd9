/*
 * What a call does beside returning: errno, floating-point flags and signgam.
 *
 * The real function is left to see them as they are, so that nothing needs undoing if it throws or
 * jumps out. A flag that was up already may therefore hide that the function raises it, and errno
 * that the function sets it. An entry keeps such doubts, and serves only calls to which they make
 * no difference. Any other call is made for real, and settles them.
 */
#ifndef SACACHE_CALLS_EFFECTS_H
#define SACACHE_CALLS_EFFECTS_H

#include "calls/binding.h"

#include <errno.h>

enum error_rule {
    ERROR_KEPT,
    ERROR_SET,
    ERROR_KEPT_OR_SET, /* it was `error` both before and after */
};

union effects {
    uint64_t word;
    struct {
        int32_t error;
        uint32_t flags : FLAG_BITS;    /* up after the call */
        uint32_t doubtful : FLAG_BITS; /* those of them that were up before it */
        uint32_t error_rule : 2;
        int32_t sign : 2; /* for signgam, or 0 */
    };
};

/* What the caller had when it made the call. */
struct caller_state {
    int error;
    uint32_t mode;
    uint32_t flags;
};

static inline struct caller_state effects_caller_state(const struct frame *frame)
{
    return (struct caller_state){errno, frame->mode, frame->flags | processor_other_flags()};
}

/* The usual case: replaying them would change nothing. */
static inline bool effects_are_in_place(union effects effects, uint32_t flags, int error)
{
    union effects to_set = {0};
    to_set.flags = ~flags & ((1U << FLAG_BITS) - 1);
    to_set.sign = -1;
    return !(effects.word & to_set.word) &&
           (effects.error_rule == ERROR_KEPT || effects.error == error);
}

bool effects_are_known(union effects effects, const struct frame *frame);
void effects_replay(union effects effects, const struct binding *binding,
                    const struct frame *frame);

/* Around the real call. The second returns OUTCOME_MISS, or the reason not to store the value. */
void effects_prepare(struct caller_state before);
enum outcome effects_observe(union effects *effects, const struct binding *binding,
                             const struct frame *frame, struct caller_state before);

/* What two observations of one call say together. */
union effects effects_combine(union effects older, union effects newer);

/* Whether replaying `stored`, which must be known, would have left what was observed. */
bool effects_agree(union effects stored, union effects observed, struct caller_state before);

#endif
