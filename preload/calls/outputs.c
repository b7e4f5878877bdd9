/* Packs outputs, finds which were written, and writes those back. */
#include "calls/outputs.h"

/* How an [[into]] output is packed, so that it means the same for a copy of its target. */
#define INTO_NULL UINT64_C(0) /* otherwise the offset plus one */
#define INTO_ELSEWHERE UINT64_MAX

static bool is_set(const unsigned char *mask, size_t bit)
{
    return (mask[bit / 8] >> (bit % 8)) & 1;
}

static bool gather_pointer(const struct contents *contents, const struct span *span,
                           unsigned char *packed)
{
    const struct span *target = contents_target(contents, span->parameter);
    unsigned char *pointer = NULL;
    memcpy(&pointer, span->bytes, sizeof pointer);
    uint64_t word = !pointer                      ? INTO_NULL
                    : span_holds(target, pointer) ? (uint64_t)(pointer - target->bytes) + 1
                                                  : INTO_ELSEWHERE;
    memcpy(packed, &word, sizeof word);
    return word != INTO_ELSEWHERE;
}

bool outputs_gather(const struct contents *contents, unsigned char *packed)
{
    bool inside = true;
    for (const struct span *span = contents->spans; span < contents->spans + contents->span_count;
         span++) {
        if (!span_is_written(span) || !span->size) {
            continue;
        }
        if (span->parameter->role == ROLE_INTO) {
            inside &= gather_pointer(contents, span, packed);
        } else {
            span_gather(span, packed);
        }
        if (span->parameter->role == ROLE_STRING_OUTPUT) {
            size_t length = strnlen((const char *)packed, span->size);
            memset(packed + length, 0, span->size - length);
        }
        packed += span->size;
    }
    return inside;
}

static bool is_always_written(const struct parameter *parameter)
{
    return parameter->whole || parameter->role == ROLE_INOUT;
}

/* What is written or not as a whole: a scalar with the padding after it, or a string. */
static size_t unit_size(const struct span *span, size_t at)
{
    const struct parameter *parameter = span->parameter;
    if (parameter->role == ROLE_STRING_OUTPUT || is_always_written(parameter)) {
        return span->size;
    }
    size_t first = at % parameter->layout.size;
    size_t end = first + 1;
    while (end < parameter->layout.size && !layout_begins_field(&parameter->layout, end)) {
        end++;
    }
    return end - first;
}

bool outputs_mark_written(const struct contents *contents, const unsigned char *before,
                          const unsigned char *after, unsigned char *mask)
{
    bool partial = false;
    size_t bit = 0;
    for (const struct span *span = contents->spans; span < contents->spans + contents->span_count;
         span++) {
        for (size_t at = 0, size; span_is_written(span) && at < span->size;
             at += size, bit += size) {
            size = unit_size(span, at);
            bool written =
                is_always_written(span->parameter) || !racy_equal(before + bit, after + bit, size);
            for (size_t i = bit; written && i < bit + size; i++) {
                mask[i / 8] |= (unsigned char)(1U << (i % 8));
            }
            partial |= !is_set(mask, bit);
        }
    }
    return partial;
}

bool outputs_agree(const struct contents *contents, const unsigned char *one,
                   const unsigned char *other, const unsigned char *mask)
{
    for (size_t i = 0; i < contents->output_size; i++) {
        if (one[i] != other[i] && !is_set(mask, i)) {
            return false;
        }
    }
    return true;
}

void outputs_keep_unwritten(const struct contents *contents, unsigned char *to,
                            const unsigned char *packed, const unsigned char *mask)
{
    for (size_t i = 0; i < contents->output_size; i++) {
        to[i] = is_set(mask, i) ? 0 : packed[i];
    }
}

static void replay_whole(const struct contents *contents, const struct span *span,
                         const unsigned char *packed)
{
    if (span->parameter->role == ROLE_INTO) {
        uint64_t word;
        memcpy(&word, packed, sizeof word);
        unsigned char *pointer =
            word == INTO_NULL ? NULL
                              : contents_target(contents, span->parameter)->bytes + (word - 1);
        memcpy(span->bytes, &pointer, sizeof pointer);
    } else if (span->parameter->role == ROLE_STRING_OUTPUT) {
        memcpy(span->bytes, packed, strnlen((const char *)packed, span->size - 1) + 1);
    } else {
        span_scatter(span, packed);
    }
}

/* The rest is not even stored back: it may be read-only, or another thread's. */
static void replay_part(const struct span *span, const unsigned char *packed,
                        const unsigned char *mask, size_t first_bit)
{
    const struct layout *layout = &span->parameter->layout;
    unsigned char *element = span->bytes;
    for (size_t at = 0; at < span->size; at += layout->size, element += span->step) {
        for (size_t byte = 0; byte < layout->size; byte++) {
            if (is_set(mask, first_bit + at + byte) && !layout_is_padding(layout, byte)) {
                element[byte] = packed[at + byte];
            }
        }
    }
}

void outputs_replay(const struct contents *contents, const unsigned char *packed,
                    const unsigned char *mask)
{
    size_t bit = 0;
    for (const struct span *span = contents->spans; span < contents->spans + contents->span_count;
         span++) {
        if (!span_is_written(span) || !span->size) {
            continue;
        }
        if (mask && span->parameter->role == ROLE_OUTPUT) {
            replay_part(span, packed + bit, mask, bit);
        } else if (!mask || is_set(mask, bit)) {
            replay_whole(contents, span, packed + bit);
        }
        bit += span->size;
    }
}
