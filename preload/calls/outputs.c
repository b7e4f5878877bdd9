/* Packs outputs, finds which were written, and writes those back. */
#include "calls/outputs.h"

/* How an [[into]] output is packed, so that it means the same for a copy of its target. */
#define INTO_NULL UINT64_C(0) /* otherwise the offset plus one */
#define INTO_ELSEWHERE UINT64_MAX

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
            partial |= !mask_has(mask, bit);
        }
    }
    return partial;
}

bool outputs_agree(const struct contents *contents, const unsigned char *one,
                   const unsigned char *other, const unsigned char *mask)
{
    for (size_t i = 0; i < contents->output_size; i++) {
        if (one[i] != other[i] && !mask_has(mask, i)) {
            return false;
        }
    }
    return true;
}

void outputs_keep_unwritten(const struct contents *contents, unsigned char *to,
                            const unsigned char *packed, const unsigned char *mask)
{
    for (size_t i = 0; i < contents->output_size; i++) {
        to[i] = mask_has(mask, i) ? 0 : packed[i];
    }
}

static void replay_pointer(const struct contents *contents, const struct span *span,
                           const unsigned char *packed)
{
    uint64_t word;
    memcpy(&word, packed, sizeof word);
    unsigned char *pointer =
        word == INTO_NULL ? NULL : contents_target(contents, span->parameter)->bytes + (word - 1);
    memcpy(span->bytes, &pointer, sizeof pointer);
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
        enum role role = span->parameter->role;
        if (role == ROLE_OUTPUT || role == ROLE_INOUT) {
            span_scatter(span, packed + bit, role == ROLE_OUTPUT ? mask : NULL, bit);
        } else if (role == ROLE_INTO && mask_has(mask, bit)) {
            replay_pointer(contents, span, packed + bit);
        } else if (mask_has(mask, bit)) {
            memcpy(span->bytes, packed + bit,
                   strnlen((const char *)packed + bit, span->size - 1) + 1);
        }
        bit += span->size;
    }
}
