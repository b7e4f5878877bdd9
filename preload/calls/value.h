/*
 * A call's value as the table holds it: the answer, and for a function with pointers a header, the
 * outputs, their mask unless all were written, and what the result points to.
 */
#ifndef SACACHE_CALLS_VALUE_H
#define SACACHE_CALLS_VALUE_H

#include "calls/effects.h"
#include "calls/outputs.h"

struct value {
    const struct binding *binding;
    const struct contents *contents;
    uint64_t *words;
    size_t size; /* 0 if there is none */
    size_t room;
};

/* The digests are of what the call found in memory that is not in its key. */
union value_header {
    uint64_t word;
    struct {
        uint32_t outputs_digest;
        uint32_t neighbours_digest : 31;
        bool partial : 1; /* so there is a mask */
    };
};

/* Without the mask and the result's part. */
static inline size_t value_fixed_size(const struct plan *plan, const struct contents *contents)
{
    return plan->answer_size +
           (plan->scalars_only ? 0 : sizeof(union value_header) + contents->output_size);
}

static inline union effects value_effects(const struct value *value)
{
    return (union effects){value->words[0]};
}

static inline union value_header value_header(const struct value *value)
{
    const struct plan *plan = value->binding->plan;
    return (union value_header){
        plan->scalars_only ? 0 : value->words[plan->answer_size / sizeof(uint64_t)]};
}

static inline unsigned char *value_outputs(const struct value *value)
{
    return (unsigned char *)value->words + value->binding->plan->answer_size +
           sizeof(union value_header);
}

/* NULL if every output was written. */
static inline unsigned char *value_mask(const struct value *value)
{
    return value_header(value).partial ? value_outputs(value) + value->contents->output_size : NULL;
}

/* Just after the real call. Returns OUTCOME_MISS, or why the value cannot stand for the call. */
enum outcome value_capture(struct value *value, const struct frame *frame,
                           struct caller_state before);

/* Completes the captured value of a call with pointers. `mask` counts if that is partial. */
void value_set_header(struct value *value, union value_header header, const unsigned char *mask);

/* Of all that a hit would leave, but for the effects. */
uint64_t value_digest(const struct value *value);

/* False if it holds a handle whose contents have changed. */
bool value_is_current(const struct value *value);

/* Returns false, having changed nothing, if there is no memory for a string. */
bool value_replay(const struct value *value, struct frame *frame);

#endif
