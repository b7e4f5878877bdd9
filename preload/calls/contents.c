/* Measures the strings and buffers of a call, and copies them in and out. */
#include "calls/contents.h"

#include "calls/memory.h"

enum {
    SCRATCH_REACH_MAX = 1 << 18 /* how far into a work area a result may point */
};

struct measuring {
    struct contents *contents;
    const struct plan *plan;
    const struct frame *frame;
    size_t limit;
};

static bool is_keyed(const struct contents *contents, const struct span *span)
{
    enum role role = span->parameter->role;
    return role == ROLE_STRING || role == ROLE_INPUT || role == ROLE_INOUT ||
           (contents->outputs_are_read && span_is_written(span));
}

/* False if it is negative, or behind a null pointer. */
static bool read_factor(const struct measuring *measuring, uint32_t index, int64_t *factor)
{
    const struct parameter *parameter = &measuring->plan->signature->parameters[index];
    uint64_t word = frame_word(measuring->frame, measuring->plan->convention.offsets[index][0]);
    if (parameter->role != ROLE_VALUE) {
        if (!word) {
            return false;
        }
        memcpy(&word, (const void *)word, parameter->layout.size);
        measuring->contents->sizes_in_key = true;
    }
    unsigned junk_bits = 64 - 8 * (unsigned)parameter->layout.size;
    word <<= junk_bits;
    *factor = (int64_t)(word >> junk_bits < INT64_MAX ? word >> junk_bits : INT64_MAX);
    return parameter->layout.kind == KIND_UNSIGNED || (int64_t)word >= 0;
}

static bool count_elements(const struct measuring *measuring, const struct extent *extent,
                           size_t *count)
{
    int64_t sum = !extent->term_count;
    for (const struct term *term = extent->terms; term < extent->terms + extent->term_count;
         term++) {
        int64_t product = term->coefficient;
        for (uint32_t i = 0; i < term->factor_count; i++) {
            int64_t factor = 0;
            if (!read_factor(measuring, term->factors[i], &factor) ||
                __builtin_mul_overflow(product, factor, &product)) {
                return false;
            }
        }
        if (__builtin_add_overflow(sum, product, &sum)) {
            return false;
        }
    }
    return !__builtin_mul_overflow(sum, extent->constant, count);
}

static bool measure_string(const struct measuring *measuring, struct span *span)
{
    size_t bound = SIZE_MAX;
    if (span->parameter->extent.constant &&
        !count_elements(measuring, &span->parameter->extent, &bound)) {
        return false;
    }
    bound = bound > measuring->limit ? measuring->limit + 1 : bound;
    span->size = span->reach = memory_string_size((const char *)span->bytes, bound);
    return span->size != SIZE_MAX;
}

/* Libraries disagree on where an array with a negative stride lies, so that is left to them. */
static bool measure_buffer(const struct measuring *measuring, struct span *span)
{
    const struct parameter *parameter = span->parameter;
    if (LIKELY(!parameter->extent.term_count && !parameter->strided)) {
        span->size = span->reach = (size_t)parameter->extent.constant * parameter->layout.size;
        return true;
    }
    size_t count = 0;
    int64_t stride = 1;
    if (!count_elements(measuring, &parameter->extent, &count) ||
        __builtin_mul_overflow(count, parameter->layout.size, &span->size)) {
        return false;
    }
    span->reach = span->size;
    if (!parameter->strided || !count) {
        return true;
    }
    return read_factor(measuring, parameter->stride, &stride) && stride > 0 &&
           !__builtin_mul_overflow(stride, parameter->layout.size, &span->step) &&
           !__builtin_mul_overflow(span->step, count - 1, &span->reach) &&
           !__builtin_add_overflow(span->reach, parameter->layout.size, &span->reach);
}

/* Manuals write [.n] for "at most n" too, and then the bytes may end with a page. */
static bool may_be_read(const struct span *span)
{
    enum kind kind = span->parameter->layout.kind;
    size_t first = memory_left_in_page(span->bytes);
    return span->reach <= first || span->parameter->role == ROLE_STRING ||
           (kind != KIND_CHAR && kind != KIND_WIDE_CHAR && kind != KIND_VOID) ||
           memory_readable(span->bytes + first, span->reach - first) == span->reach - first;
}

static bool is_changed(const struct span *span)
{
    return span_is_written(span) || span->parameter->role == ROLE_SCRATCH;
}

/* What is written over another argument depends on the order of the function's own steps. */
static bool clashes(const struct span *one, const struct span *other)
{
    return (is_changed(one) || is_changed(other)) && one->bytes < other->bytes + other->reach &&
           other->bytes < one->bytes + one->reach;
}

static enum outcome add_span(const struct measuring *measuring, struct span span)
{
    struct contents *contents = measuring->contents;
    if (span.bytes && span.parameter->role == ROLE_SCRATCH) {
        span.reach = 1;
    } else if (span.bytes &&
               !(span.parameter->role == ROLE_STRING ? measure_string(measuring, &span)
                                                     : measure_buffer(measuring, &span))) {
        return BYPASS_ARGUMENTS;
    }
    if (span.size > measuring->limit) {
        return BYPASS_TOO_LARGE;
    }
    if (!may_be_read(&span)) {
        return BYPASS_ARGUMENTS;
    }
    for (size_t i = 0; i < contents->span_count; i++) {
        if (clashes(&span, &contents->spans[i])) {
            return BYPASS_ARGUMENTS;
        }
    }
    contents->nulls |= (uint32_t)!span.bytes << contents->span_count;
    contents->spans[contents->span_count++] = span;
    contents->key_size += is_keyed(contents, &span) ? span.size : 0;
    contents->output_size += span_is_written(&span) ? span.size : 0;
    return OUTCOME_MISS;
}

enum outcome contents_measure(struct contents *contents, const struct plan *plan,
                              const struct frame *frame, size_t limit)
{
    struct measuring measuring = {contents, plan, frame, limit};
    enum outcome outcome = OUTCOME_MISS;
    contents->signature = plan->signature;
    for (uint32_t i = 0; i < plan->signature->parameter_count && outcome == OUTCOME_MISS; i++) {
        const struct parameter *parameter = &plan->signature->parameters[i];
        if (parameter->role != ROLE_VALUE && parameter->role != ROLE_HANDLE) {
            unsigned char *bytes =
                (unsigned char *)frame_word(frame, plan->convention.offsets[i][0]);
            outcome = add_span(&measuring,
                               (struct span){bytes, parameter, .step = parameter->layout.size});
        }
    }
    contents->key_size += contents->sizes_in_key ? contents->span_count * sizeof(size_t) : 0;
    return outcome;
}

static bool is_plain(const struct span *span)
{
    return !span->parameter->layout.padded && span->reach == span->size;
}

void span_gather(const struct span *span, unsigned char *packed)
{
    const struct layout *layout = &span->parameter->layout;
    if (is_plain(span)) {
        racy_copy(packed, span->bytes, span->size);
        return;
    }
    const unsigned char *element = span->bytes;
    for (size_t at = 0; at < span->size; at += layout->size, element += span->step) {
        for (size_t byte = 0; byte < layout->size; byte++) {
            packed[at + byte] = layout_is_padding(layout, byte) ? 0 : element[byte];
        }
    }
}

void span_scatter(const struct span *span, const unsigned char *packed, const unsigned char *mask,
                  size_t first_bit)
{
    const struct layout *layout = &span->parameter->layout;
    if (!mask && is_plain(span)) {
        racy_copy(span->bytes, packed, span->size);
        return;
    }
    unsigned char *element = span->bytes;
    for (size_t at = 0; at < span->size; at += layout->size, element += span->step) {
        for (size_t byte = 0; byte < layout->size; byte++) {
            if (mask_has(mask, first_bit + at + byte) && !layout_is_padding(layout, byte)) {
                element[byte] = packed[at + byte];
            }
        }
    }
}

/* Lengths are seldom needed: a string ends itself, and the scalars before give a buffer's size. */
void contents_write_key(const struct contents *contents, unsigned char *key)
{
    for (size_t i = 0; contents->sizes_in_key && i < contents->span_count; i++) {
        key = mempcpy(key, &contents->spans[i].size, sizeof(size_t));
    }
    for (size_t i = 0; i < contents->span_count; i++) {
        if (is_keyed(contents, &contents->spans[i])) {
            span_gather(&contents->spans[i], key);
            key += contents->spans[i].size;
        }
    }
}

const struct span *contents_target(const struct contents *contents, const struct parameter *pointer)
{
    const struct span *span = contents->spans;
    while (span->parameter != &contents->signature->parameters[pointer->target]) {
        span++;
    }
    return span;
}

bool span_holds(const struct span *span, const void *address)
{
    size_t reach = span->parameter->role == ROLE_SCRATCH ? SCRATCH_REACH_MAX : span->reach;
    return span->bytes && (uintptr_t)address - (uintptr_t)span->bytes <= reach;
}

bool contents_hold(const struct contents *contents, const void *address)
{
    for (size_t i = 0; i < contents->span_count; i++) {
        if ((uintptr_t)address - (uintptr_t)contents->spans[i].bytes < contents->spans[i].reach) {
            return true;
        }
    }
    return false;
}
