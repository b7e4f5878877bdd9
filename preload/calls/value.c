/* Makes a value from a real call, and replays one. */
#include "calls/value.h"

#include "calls/pointer_result.h"
#include "runtime/digest.h"

static bool returns_pointer(const struct plan *plan)
{
    return plan->signature->result.role != ROLE_VALUE;
}

static size_t result_words(const struct plan *plan)
{
    return plan->answer_size / sizeof(uint64_t) - 1;
}

/* Where the part for a returned pointer begins. */
static size_t tail_offset(const struct value *value)
{
    return value_fixed_size(value->binding->plan, value->contents) +
           (value_header(value).partial ? outputs_mask_size(value->contents) : 0);
}

static unsigned char *tail_of(const struct value *value)
{
    return (unsigned char *)value->words + tail_offset(value);
}

static enum outcome capture_pointers(struct value *value, const struct frame *frame)
{
    const struct plan *plan = value->binding->plan;
    if (!outputs_gather(value->contents, value_outputs(value))) {
        return BYPASS_SIDE_EFFECT;
    }
    if (!returns_pointer(plan)) {
        return OUTCOME_MISS;
    }
    size_t size = value->room - value->size - outputs_mask_size(value->contents);
    enum outcome outcome =
        pointer_result_save(value->binding, value->contents, (const char *)frame->answer.result[0],
                            tail_of(value), &size);
    value->size += size;
    return outcome;
}

enum outcome value_capture(struct value *value, const struct frame *frame,
                           struct caller_state before)
{
    const struct plan *plan = value->binding->plan;
    union effects effects;
    enum outcome outcome = effects_observe(&effects, value->binding, frame, before);
    value->words[0] = effects.word;
    for (size_t i = 0; i < result_words(plan); i++) {
        value->words[1 + i] = frame->answer.result[i];
    }
    value->size = value_fixed_size(plan, value->contents);
    if (!plan->scalars_only) {
        value->words[1 + result_words(plan)] = 0;
        enum outcome of_pointers = capture_pointers(value, frame);
        outcome = outcome == OUTCOME_MISS ? of_pointers : outcome;
        errno = effects.error;
    }
    return outcome;
}

void value_set_header(struct value *value, union value_header header, const unsigned char *mask)
{
    if (header.partial) {
        size_t mask_size = outputs_mask_size(value->contents);
        unsigned char *tail = tail_of(value);
        memmove(tail + mask_size, tail, value->size - tail_offset(value));
        memcpy(tail, mask, mask_size);
        value->size += mask_size;
    }
    value->words[1 + result_words(value->binding->plan)] = header.word;
}

uint64_t value_digest(const struct value *value)
{
    const struct plan *plan = value->binding->plan;
    uint64_t result[RESULT_WORDS_MAX] = {0};
    for (size_t i = 0; i < result_words(plan); i++) {
        result[i] = value->words[1 + i] & plan->result_masks[i];
    }
    uint64_t sum = digest(result, sizeof result, 0);
    if (plan->scalars_only) {
        return sum;
    }
    sum = digest(value_outputs(value), value->contents->output_size, sum);
    return digest(tail_of(value), value->size - tail_offset(value), sum);
}

bool value_is_current(const struct value *value)
{
    return value->binding->plan->signature->result.role != ROLE_HANDLE ||
           pointer_result_is_current(value->binding, tail_of(value),
                                     value->size - tail_offset(value));
}

bool value_replay(const struct value *value, struct frame *frame)
{
    const struct plan *plan = value->binding->plan;
    if (returns_pointer(plan)) {
        char *pointer = NULL;
        if (!pointer_result_replay(value->binding, value->contents, tail_of(value),
                                   value->size - tail_offset(value), &pointer)) {
            return false;
        }
        frame->answer.result[0] = (uintptr_t)pointer;
    }
    for (size_t i = 0; i < result_words(plan); i++) {
        frame->answer.result[i] = value->words[1 + i];
    }
    if (value->contents->output_size) {
        outputs_replay(value->contents, value_outputs(value), value_mask(value));
    }
    effects_replay(value_effects(value), value->binding, frame);
    return true;
}
