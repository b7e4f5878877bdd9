#include "calls/contents.h"

static bool is_read(const struct span *span)
{
    return span->parameter->role != ROLE_OUTPUT;
}

static bool is_written(const struct span *span)
{
    return span->parameter->role == ROLE_OUTPUT || span->parameter->role == ROLE_INOUT;
}

/* A negative value gives SIZE_MAX. */
static size_t factor_of(const struct plan *plan, const struct frame *frame, uint32_t parameter)
{
    const struct layout *layout = &plan->signature->parameters[parameter].layout;
    unsigned junk_bits = 64 - 8 * (unsigned)layout->size;
    uint64_t raised = frame_word(frame, plan->convention.offsets[parameter][0]) << junk_bits;
    return layout->kind != KIND_UNSIGNED && (int64_t)raised < 0 ? SIZE_MAX : raised >> junk_bits;
}

static bool measure(struct span *span, const struct plan *plan, const struct frame *frame,
                    size_t limit)
{
    const struct parameter *parameter = span->parameter;
    if (!span->bytes) {
        return true;
    }
    if (parameter->role == ROLE_STRING) {
        span->size = strnlen((const char *)span->bytes, limit) + 1;
        return true;
    }
    span->size = (size_t)parameter->layout.size * parameter->extent.constant;
    for (uint32_t i = 0; i < parameter->extent.factor_count; i++) {
        size_t factor = factor_of(plan, frame, parameter->extent.factors[i]);
        if (factor == SIZE_MAX || __builtin_mul_overflow(span->size, factor, &span->size)) {
            return false;
        }
    }
    return true;
}

/* What is written over another argument depends on the order of the function's own steps. */
static bool clashes(const struct span *one, const struct span *other)
{
    return (is_written(one) || is_written(other)) && one->bytes < other->bytes + other->size &&
           other->bytes < one->bytes + one->size;
}

static enum outcome add_span(struct contents *contents, struct span span, size_t limit)
{
    if (span.size > limit) {
        return BYPASS_TOO_LARGE;
    }
    for (size_t i = 0; i < contents->span_count; i++) {
        if (clashes(&span, &contents->spans[i])) {
            return BYPASS_ARGUMENTS;
        }
    }
    contents->nulls |= (uint32_t)!span.bytes << contents->span_count;
    contents->spans[contents->span_count++] = span;
    contents->key_size += is_read(&span) ? span.size : 0;
    contents->output_size += is_written(&span) ? span.size : 0;
    return OUTCOME_MISS;
}

enum outcome contents_measure(struct contents *contents, const struct plan *plan,
                              const struct frame *frame, size_t limit)
{
    enum outcome outcome = OUTCOME_MISS;
    for (uint32_t i = 0; i < plan->signature->parameter_count && outcome == OUTCOME_MISS; i++) {
        struct span span = {.parameter = &plan->signature->parameters[i]};
        if (span.parameter->role != ROLE_VALUE) {
            span.bytes = (unsigned char *)frame_word(frame, plan->convention.offsets[i][0]);
            outcome = measure(&span, plan, frame, limit) ? add_span(contents, span, limit)
                                                         : BYPASS_ARGUMENTS;
        }
    }
    return outcome;
}

/* Padding is neither read nor written. */
static void copy_fields(unsigned char *to, const unsigned char *from, const struct span *span)
{
    const struct layout *layout = &span->parameter->layout;
    if (!layout->padded) {
        racy_copy(to, from, span->size);
        return;
    }
    for (size_t element = 0; element < span->size; element += layout->size) {
        for (size_t byte = 0; byte < layout->size; byte++) {
            if (!layout_is_padding(layout, byte)) {
                to[element + byte] = from[element + byte];
            }
        }
    }
}

static unsigned char *save(unsigned char *to, const struct span *span)
{
    if (span->parameter->layout.padded) {
        memset(to, 0, span->size);
    }
    copy_fields(to, span->bytes, span);
    return to + span->size;
}

/* No lengths are needed: a string ends itself, and the scalars before give a buffer's size. */
void contents_write_key(const struct contents *contents, unsigned char *key)
{
    for (size_t i = 0; i < contents->span_count; i++) {
        key = is_read(&contents->spans[i]) ? save(key, &contents->spans[i]) : key;
    }
}

void contents_save_outputs(const struct contents *contents, unsigned char *value)
{
    for (size_t i = 0; i < contents->span_count; i++) {
        value = is_written(&contents->spans[i]) ? save(value, &contents->spans[i]) : value;
    }
}

void contents_replay_outputs(const struct contents *contents, const unsigned char *value)
{
    for (size_t i = 0; i < contents->span_count; i++) {
        const struct span *span = &contents->spans[i];
        if (is_written(span)) {
            copy_fields(span->bytes, value, span);
            value += span->size;
        }
    }
}
