/* Makes the real call under the guards of a prototype's pointers, and compares it with a hit. */
#include "calls/real_call.h"

#include "calls/pointer_result.h"
#include "calls/stray_writes.h"
#include "calls/verification.h"
#include "calls/workspace.h"

static uint64_t digest_behind_handles(const struct call *call)
{
    const struct plan *plan = call->binding->plan;
    uint64_t sum = 0;
    for (uint32_t i = 0; i < plan->signature->parameter_count; i++) {
        const struct parameter *parameter = &plan->signature->parameters[i];
        const void *object = (const void *)frame_word(call->frame, plan->convention.offsets[i][0]);
        if (parameter->role == ROLE_HANDLE && object) {
            sum = digest(object, memory_object_size(object, &parameter->layout, MEMORY_GUESS_LONG),
                         sum);
        }
    }
    return sum;
}

union value_header real_call_digest_memory(const struct call *call, bool handles)
{
    const struct contents *contents = &call->contents;
    uint64_t neighbours = handles ? digest_behind_handles(call) : 0;
    for (size_t i = 0; i < contents->span_count; i++) {
        const struct span *span = &contents->spans[i];
        if (span->bytes && span->parameter->role == ROLE_INPUT) {
            struct edge edge = memory_edge(span->bytes, span->reach);
            neighbours = digest(edge.bytes, sizeof edge.bytes, neighbours);
        }
    }
    outputs_gather(contents, call->old_outputs);
    return (union value_header){.outputs_digest =
                                    (uint32_t)digest(call->old_outputs, contents->output_size, 0),
                                .neighbours_digest = neighbours & INT32_MAX};
}

static enum outcome call_and_capture(struct call *call)
{
    uintptr_t outer = workspace_descend(call->frame);
    effects_prepare(call->before);
    struct stopwatch stopwatch = admission_start(call->account, COST_REAL);
    processor_call(call->frame, call->binding->target, &call->binding->plan->convention);
    admission_stop(call->account, COST_REAL, stopwatch);
    workspace_ascend(outer);
    return value_capture(&call->value, call->frame, call->before);
}

enum outcome real_call_make(struct call *call)
{
    const struct plan *plan = call->binding->plan;
    if (!plan->guarded) {
        return call_and_capture(call);
    }
    struct watched watched[plan->signature->parameter_count + 1];
    stray_writes_watch(watched, plan, &call->contents, call->frame, call->watches_handles);
    enum outcome outcome = call_and_capture(call);
    enum outcome strayed = stray_writes_check(watched, plan);
    return strayed == OUTCOME_MISS ? outcome : strayed;
}

/*
 * A new object may have the address, and even the bytes, of one that the caller has destroyed. Only
 * a second call, while the first result lives, tells a constructor from a lookup.
 */
static void check_handle_is_stable(struct call *call)
{
    const struct plan *plan = call->binding->plan;
    uint64_t handle = call->frame->answer.result[0];
    if (plan->signature->result.role != ROLE_HANDLE || !handle ||
        RACY_LOAD(plan->verification->handle_is_stable) ||
        pointer_result_is_static(call->binding, (const char *)handle)) {
        return;
    }
    /* A second call could change an output that the function also reads. */
    if (call->contents.output_size) {
        if (!plan->signature->result.constant) {
            verification_stop(plan, "returns a [[handle]] that may be a new object: make it const "
                                    "if nobody destroys it");
        }
        return;
    }
    call_and_capture(call);
    RACY_STORE(plan->verification->handle_is_stable, true);
    if (call->frame->answer.result[0] != handle) {
        verification_stop(plan, "returns a new object each time, which is no [[handle]]");
    }
}

void real_call_verify(struct call *call)
{
    const struct plan *plan = call->binding->plan;
    uint64_t stored = value_digest(&call->value);
    union effects effects = value_effects(&call->value);
    bool other_outputs = plan->guarded && real_call_digest_memory(call, false).outputs_digest !=
                                              value_header(&call->value).outputs_digest;
    enum outcome outcome = real_call_make(call);
    if (outcome == BYPASS_FAILED) {
        return;
    }
    if (value_digest(&call->value) == stored &&
        effects_agree(effects, value_effects(&call->value), call->before)) {
        check_handle_is_stable(call);
    } else if (other_outputs && !call->contents.outputs_are_read && !settings.verify) {
        RACY_STORE(plan->verification->outputs_are_read, true);
        verification_restart(plan);
    } else {
        memo_mismatch(plan->function);
    }
}
