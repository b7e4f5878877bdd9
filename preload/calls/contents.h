/* What a call's pointers lead to: how far each reaches, and the part of the key that they make. */
#ifndef SACACHE_CALLS_CONTENTS_H
#define SACACHE_CALLS_CONTENTS_H

#include "calls/plan.h"

struct span {
    unsigned char *bytes;
    const struct parameter *parameter;
    size_t size;  /* of its elements, side by side */
    size_t step;  /* in memory, from one element to the next */
    size_t reach; /* in memory, to the end of the last */
};

struct contents {
    const struct signature *signature;
    struct span *spans; /* the caller's, with room for one to each parameter */
    size_t span_count;
    uint32_t nulls;        /* a bit for each span that is NULL */
    bool outputs_are_read; /* so all of them are keyed, as [[inout]] */
    bool sizes_in_key;     /* some come through a pointer, so the scalars do not tell them */
    size_t key_size;
    size_t output_size;
};

/* Returns OUTCOME_MISS, or the reason that the call cannot be cached. */
enum outcome contents_measure(struct contents *contents, const struct plan *plan,
                              const struct frame *frame, size_t limit);

void contents_write_key(const struct contents *contents, unsigned char *key);

/* The span that an [[into]] parameter or result points into. */
const struct span *contents_target(const struct contents *contents,
                                   const struct parameter *pointer);

/* Whether the address lies within any string or buffer. */
bool contents_hold(const struct contents *contents, const void *address);

/* Just past the end counts, as in C. */
bool span_holds(const struct span *span, const void *address);

static inline bool span_is_written(const struct span *span)
{
    enum role role = span->parameter->role;
    return role == ROLE_OUTPUT || role == ROLE_INOUT || role == ROLE_STRING_OUTPUT ||
           role == ROLE_INTO;
}

/* See outputs.h. A null mask has every bit. */
static inline bool mask_has(const unsigned char *mask, size_t bit)
{
    return !mask || (mask[bit / 8] >> (bit % 8)) & 1;
}

/* Between memory and `size` packed bytes. Padding is packed as zeros, and never written back. */
void span_gather(const struct span *span, unsigned char *packed);

/* What the mask lacks is not even stored back: it may be read-only, or another thread's. */
void span_scatter(const struct span *span, const unsigned char *packed, const unsigned char *mask,
                  size_t first_bit);

#endif
