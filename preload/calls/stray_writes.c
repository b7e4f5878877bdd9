/* Compares the memory behind handles and past outputs, before and after a real call. */
#include "calls/stray_writes.h"

#include "calls/verification.h"
#include "runtime/digest.h"

#include <sys/single_threaded.h>

/* Up to the next argument that the function may rightly write. */
static size_t clear_run(const struct contents *contents, const unsigned char *start, size_t size)
{
    for (size_t i = 0; i < contents->span_count; i++) {
        const struct span *span = &contents->spans[i];
        bool writable = span_is_written(span) || span->parameter->role == ROLE_SCRATCH;
        if (writable && span->reach && span->bytes < start + size &&
            span->bytes + span->reach > start) {
            size = span->bytes > start ? (size_t)(span->bytes - start) : 0;
        }
    }
    return size;
}

static struct watched watch_handle(const struct contents *contents,
                                   const struct parameter *parameter, const unsigned char *object)
{
    size_t guess = __libc_single_threaded ? MEMORY_GUESS_LONG : MEMORY_GUESS_SHORT;
    size_t size =
        clear_run(contents, object, memory_object_size(object, &parameter->layout, guess));
    return (struct watched){object, size, .digest = digest(object, size, 0)};
}

static struct watched watch_edge(const struct contents *contents, const struct span *span)
{
    struct edge edge = memory_edge(span->bytes, span->reach);
    struct watched watched = {.start = span->bytes + span->reach};
    watched.size = clear_run(contents, watched.start, edge.size);
    memcpy(watched.edge, edge.bytes, sizeof watched.edge);
    return watched;
}

void stray_writes_watch(struct watched *watched, const struct plan *plan,
                        const struct contents *contents, const struct frame *frame, bool handles)
{
    for (uint32_t i = 0; i < plan->signature->parameter_count; i++) {
        const struct parameter *parameter = &plan->signature->parameters[i];
        const unsigned char *object =
            (const unsigned char *)frame_word(frame, plan->convention.offsets[i][0]);
        bool writable = handles && parameter->role == ROLE_HANDLE && !parameter->constant && object;
        watched[i] = writable ? watch_handle(contents, parameter, object) : (struct watched){0};
    }
    for (size_t i = 0; i < contents->span_count; i++) {
        const struct span *span = &contents->spans[i];
        if (span->bytes && span_is_written(span)) {
            watched[span->parameter - plan->signature->parameters] = watch_edge(contents, span);
        }
    }
}

/* If the output ends a block, a malloc inside the function may change the next block's header. */
static bool edge_is_intact(const struct watched *watched)
{
    struct edge now = memory_edge(watched->start - 1, 1);
    size_t size = watched->size;
    uint64_t words[2];
    if (size == now.size && size >= sizeof *words) {
        size_t last = size - sizeof *words;
        memcpy(&words[0], watched->edge + last, sizeof *words);
        memcpy(&words[1], now.bytes + last, sizeof *words);
        bool header = memory_is_block_header(watched->start + last, words[0]) &&
                      memory_is_block_header(watched->start + last, words[1]);
        size = header ? last : size;
    }
    return memcmp(watched->edge, now.bytes, size) == 0;
}

static bool object_is_intact(const struct watched *watched)
{
    return memory_readable(watched->start, watched->size) == watched->size &&
           digest(watched->start, watched->size, 0) == watched->digest;
}

static enum outcome check_parameter(const struct watched *watched, const struct plan *plan,
                                    uint32_t index)
{
    const struct parameter *parameter = &plan->signature->parameters[index];
    if (parameter->role == ROLE_HANDLE ? object_is_intact(watched) : edge_is_intact(watched)) {
        return OUTCOME_MISS;
    }
    if (parameter->role == ROLE_HANDLE) {
        verification_stop(
            plan, "wrote behind parameter %u, a [[handle]], whose contents must never change",
            index + 1);
    } else if (parameter->bare || __libc_single_threaded) {
        verification_stop(plan, "wrote past the end of parameter %u: give its size, as in p[.n]%s",
                          index + 1,
                          __libc_single_threaded ? "" : ", or p[1] if another thread wrote there");
    } else {
        /* The next element of an array is often another thread's. */
        verification_restart(plan);
    }
    return BYPASS_SIDE_EFFECT;
}

enum outcome stray_writes_check(const struct watched *watched, const struct plan *plan)
{
    enum outcome outcome = OUTCOME_MISS;
    for (uint32_t i = 0; i < plan->signature->parameter_count && outcome == OUTCOME_MISS; i++) {
        outcome = watched[i].size ? check_parameter(&watched[i], plan, i) : OUTCOME_MISS;
    }
    return outcome;
}
