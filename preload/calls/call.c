/* The way of a call that the fast path does not answer: look up, then replay, verify or store. */
#include "calls/call.h"

#include "admission/doorkeeper.h"
#include "calls/gate.h"
#include "calls/real_call.h"
#include "calls/shared_results.h"
#include "calls/verification.h"
#include "calls/workspace.h"
#include "runtime/digest.h"

/* In a key's context word, beside the mode. */
enum {
    KEY_OUTPUTS_READ = 1,
    KEY_VARIANT = 2, /* it ends in a digest of what the unwritten outputs held */
};

enum {
    MISS_UNTIMED = 40 /* nanoseconds: the frame, a try of the fast path, and capturing the value */
};

_Static_assert(KEY_VARIANT < 1 << MODE_FREE_BITS, "the mode leaves room");

static bool bypass(struct binding *binding, enum outcome reason)
{
    memo_count(binding->plan->function, reason);
    return false;
}

static void note_miss(const struct call *call)
{
    int64_t began = call->stopwatch.began;
    admission_note_miss(call->account, (struct stopwatch){began ? began - MISS_UNTIMED : 0});
}

static void choose_key(struct call *call, bool variant)
{
    if (variant != call->is_variant) {
        call->key[plan_key_words(call->binding->plan)] ^= KEY_VARIANT;
        call->key_size =
            variant ? call->key_size + sizeof(uint64_t) : call->key_size - sizeof(uint64_t);
        call->is_variant = variant;
    }
}

static void note_general(struct call *call)
{
    const unsigned char *mask = value_mask(&call->value);
    size_t size = outputs_mask_size(&call->contents);
    call->has_general = true;
    call->general_digest = value_digest(&call->value);
    call->general_effects = value_effects(&call->value);
    if (mask) {
        memcpy(call->mask, mask, size);
    } else {
        memset(call->mask, UINT8_MAX, size);
    }
}

/*
 * Two calls that left the same have between them written all that either of them changed. Returns
 * whether the value now stands for the general entry too.
 */
static bool note_written(struct call *call, union value_header header)
{
    bool merged = call->has_general && value_digest(&call->value) == call->general_digest;
    if (merged) {
        choose_key(call, false);
    } else {
        memset(call->mask, 0, outputs_mask_size(&call->contents));
    }
    header.partial = outputs_mark_written(&call->contents, call->old_outputs,
                                          value_outputs(&call->value), call->mask);
    value_set_header(&call->value, header, call->mask);
    return merged;
}

static bool may_share(const struct call *call)
{
    return UNLIKELY(RACY_LOAD(call->binding->shared)) && !call->is_variant &&
           !call->contents.outputs_are_read;
}

static bool was_seen_before(struct call *call)
{
    return doorkeeper_note(
        shared_results_hash(call->binding, call->key, call->key_size, may_share(call)));
}

/* A partial value holds what this caller had in its outputs, which may be anything. */
static void store(struct call *call)
{
    struct memo_function *function = call->binding->plan->function;
    struct value *value = &call->value;
    if (may_share(call) && !value_header(value).partial &&
        shared_results_put(call->binding, call->key, call->key_size, value->words, value->size) &&
        !call->is_in_own_table) {
        memo_count(function, OUTCOME_MISS);
    } else {
        memo_remember(function, OUTCOME_MISS, call->key, call->key_size, value->words, value->size);
    }
}

/* At this process's second hit on a shared entry, since the fast path reads only its own table. */
static void copy_for_fast_path(const struct call *call)
{
    const struct binding *binding = call->binding;
    if (!call->is_in_own_table && binding->usual_server != call_serve &&
        doorkeeper_note(shared_results_hash(binding, call->key, call->key_size, false))) {
        memo_put(binding->plan->function, call->key, call->key_size, call->value.words,
                 call->value.size);
    }
}

static void call_and_store(struct call *call)
{
    const struct plan *plan = call->binding->plan;
    struct value *value = &call->value;
    bool replacing = value->size;
    union effects earlier = {replacing ? value->words[0] : 0};
    if (replacing && plan->guarded && !call->is_variant) {
        note_general(call);
    }
    union value_header header = plan->guarded ? real_call_digest_memory(call, call->watches_handles)
                                              : (union value_header){0};
    enum outcome outcome = real_call_make(call);
    if (outcome == OUTCOME_MISS && !replacing && !admission_speculates(call->account, 1) &&
        !admission_admits(call->account, 1, was_seen_before(call))) {
        outcome = BYPASS_ONE_PASS;
    }
    if (outcome != OUTCOME_MISS) {
        memo_count(plan->function, outcome);
        return;
    }
    bool merged = plan->guarded && note_written(call, header);
    if (merged || replacing) {
        value->words[0] =
            effects_combine(merged ? call->general_effects : earlier, value_effects(value)).word;
    }
    struct stopwatch stopwatch = admission_start(call->account, COST_STORE);
    store(call);
    admission_stop(call->account, COST_STORE, stopwatch);
}

static bool is_due_automatically(const struct call *call)
{
    const struct plan *plan = call->binding->plan;
    struct verification *verification = plan->verification;
    bool due = verification_is_due(&verification->hits);
    if (verification_is_early(plan)) {
        union value_header now = real_call_digest_memory(call, true);
        union value_header then = value_header(&call->value);
        due |= now.outputs_digest != then.outputs_digest &&
               verification_is_due(&verification->hits_with_other_outputs);
        due |= now.neighbours_digest != then.neighbours_digest &&
               verification_is_due(&verification->hits_with_other_neighbours);
    }
    return due;
}

/* All that follows the lookup. */
static bool complete(struct call *call)
{
    struct binding *binding = call->binding;
    const struct plan *plan = binding->plan;
    struct value *value = &call->value;
    bool hit = value->size && effects_are_known(value_effects(value), call->frame);
    if (UNLIKELY(value->size && !value_is_current(value))) {
        verification_stop(plan,
                          "returned a [[handle]] whose contents have since changed, or been freed");
        return bypass(binding, BYPASS_MISMATCH);
    }
    bool checked = hit && ((UNLIKELY(settings.verify) && memo_should_verify()) ||
                           (verification_is_automatic(plan) && is_due_automatically(call)));
    bool timed = hit && !checked && admission_mode(call->account) == ADMISSION_TRIAL;
    if (hit && !checked && !timed && value_replay(value, call->frame)) {
        copy_for_fast_path(call);
        admission_note_hits(call->account, 1, call->stopwatch);
        memo_count(plan->function, OUTCOME_HIT);
        return true;
    }
    if (checked) {
        admission_note_hits(call->account, 1, (struct stopwatch){0});
    } else {
        note_miss(call);
    }
    if (workspace_is_too_deep(call->frame)) {
        return bypass(binding, BYPASS_TOO_DEEP);
    }
    call->before = effects_caller_state(call->frame);
    call->watches_handles = plan->guarded && verification_watches_handles(plan);
    if (checked) {
        shared_results_check_revocation(binding);
        real_call_verify(call);
    } else if (timed) {
        real_call_make(call);
    } else {
        call_and_store(call);
        return true;
    }
    memo_count(plan->function, OUTCOME_HIT);
    return true;
}

/* For scalars in the usual mode it would be 0, and the key's size says as much. */
static bool key_has_context(const struct plan *plan, const struct frame *frame)
{
    return frame->mode || !plan->scalars_only;
}

static void write_key(const struct call *call)
{
    const struct plan *plan = call->binding->plan;
    size_t words = plan_key_words(plan);
    plan_key(plan, words, call->binding->space, call->frame, call->key);
    if (key_has_context(plan, call->frame)) {
        call->key[words] = call->frame->mode |
                           (call->contents.outputs_are_read ? KEY_OUTPUTS_READ : 0) |
                           (uint64_t)call->contents.nulls << 32;
        contents_write_key(&call->contents, (unsigned char *)&call->key[words + 1]);
    }
}

static void fetch(struct call *call)
{
    struct value *value = &call->value;
    struct excerpt whole = {value->words, 0, value->room};
    size_t size = 0;
    bool found = memo_get(call->binding->plan->function, call->key, call->key_size, &whole, &size);
    call->is_in_own_table |= found;
    found = found || (may_share(call) &&
                      shared_results_get(call->binding, call->key, call->key_size, &whole, &size));
    value->size = found && size <= value->room ? size : 0;
}

static bool suits_old_outputs(const struct call *call)
{
    const unsigned char *mask = value_mask(&call->value);
    return !mask ||
           outputs_agree(&call->contents, call->old_outputs, value_outputs(&call->value), mask);
}

/* For an entry that left outputs unwritten: if they held something else, that joins the key. */
static void fetch_for_old_outputs(struct call *call)
{
    outputs_gather(&call->contents, call->old_outputs);
    if (suits_old_outputs(call)) {
        return;
    }
    note_general(call);
    unsigned char *unwritten = value_outputs(&call->value);
    outputs_keep_unwritten(&call->contents, unwritten, call->old_outputs, call->mask);
    uint64_t sum = digest(unwritten, call->contents.output_size, 0);
    memcpy((char *)call->key + call->key_size, &sum, sizeof sum);
    choose_key(call, true);
    fetch(call);
    call->value.size = call->value.size && suits_old_outputs(call) ? call->value.size : 0;
}

static size_t words_for(size_t size)
{
    return (size + sizeof(uint64_t) - 1) / sizeof(uint64_t);
}

/* With room for a variant's digest, or for the function's identity. */
static size_t key_words(const struct call *call)
{
    return words_for(call->key_size + SHARED_KEY_EXTRA);
}

static bool look_up(struct call *call, uint64_t *workspace)
{
    call->key = workspace;
    call->value.words = workspace + key_words(call);
    call->old_outputs = (unsigned char *)call->value.words + call->value.room;
    call->mask = call->old_outputs + call->contents.output_size;
    write_key(call);
    fetch(call);
    if (call->value.size && UNLIKELY(value_header(&call->value).partial)) {
        fetch_for_old_outputs(call);
    }
    return complete(call);
}

static bool sample(struct call *call, uint64_t *workspace)
{
    call->key = workspace;
    write_key(call);
    return was_seen_before(call);
}

ALWAYS_INLINE bool with_workspace(struct call *call, bool (*work)(struct call *, uint64_t *))
{
    size_t words = key_words(call) + words_for(call->value.room + call->contents.output_size +
                                               outputs_mask_size(&call->contents));
    if (words * sizeof(uint64_t) <= WORKSPACE_ON_STACK_MAX) {
        uint64_t workspace[words];
        /* NOLINTNEXTLINE(clang-analyzer-core.StackAddressEscape): the call ends here too */
        return work(call, workspace);
    }
    uint64_t *workspace = workspace_borrow(call->frame);
    bool served = workspace ? work(call, workspace)
                            : work == look_up && bypass(call->binding, BYPASS_NO_MEMORY);
    workspace_give_back(call->frame);
    return served;
}

/* Returns OUTCOME_MISS, or the reason that the call cannot be cached. */
static enum outcome measure(struct call *call)
{
    const struct plan *plan = call->binding->plan;
    size_t limit = settings.table.entry_size;
    enum outcome outcome = OUTCOME_MISS;
    if (!plan->scalars_only) {
        call->contents.outputs_are_read = RACY_LOAD(plan->verification->outputs_are_read);
        outcome = contents_measure(&call->contents, plan, call->frame, limit);
    }
    size_t words = plan_key_words(plan) + key_has_context(plan, call->frame);
    call->key_size = words * sizeof(uint64_t) + call->contents.key_size;
    size_t fixed = value_fixed_size(plan, &call->contents);
    size_t need = slot_buffer_need(call->key_size, fixed);
    if (outcome == OUTCOME_MISS && need > limit) {
        return BYPASS_TOO_LARGE;
    }
    call->value.room = fixed + outputs_mask_size(&call->contents) +
                       (plan->signature->result.role == ROLE_VALUE ? 0 : limit - need);
    return outcome;
}

/* Field by field: clearing it whole would be a large part of a hit. */
static void begin(struct call *call, struct binding *binding, struct frame *frame,
                  struct span *spans)
{
    call->binding = binding;
    call->frame = frame;
    call->account = &binding->account->base;
    call->contents = (struct contents){.spans = spans};
    call->value = (struct value){.binding = binding, .contents = &call->contents};
    call->has_general = call->is_variant = call->is_in_own_table = false;
}

/* A summary ranks its advice by the time of such calls. */
static bool bypass_whole(struct call *call, enum outcome reason)
{
    const struct plan *plan = call->binding->plan;
    note_miss(call);
    bypass(call->binding, reason);
    struct memo_timing began = memo_run && !workspace_is_too_deep(call->frame)
                                   ? memo_begin_bypass(plan->function, reason)
                                   : (struct memo_timing){0};
    if (began.weight) {
        uintptr_t outer = workspace_descend(call->frame);
        processor_call(call->frame, call->binding->target, &plan->convention);
        workspace_ascend(outer);
        memo_end_bypass(plan->function, reason, began);
    }
    return began.weight;
}

bool call_serve(struct binding *binding, struct frame *frame)
{
    if (UNLIKELY(!memo_active(binding->plan->function))) {
        return false;
    }
    struct span spans[binding->plan->signature->parameter_count + 1];
    struct call call;
    begin(&call, binding, frame, spans);
    call.stopwatch = admission_start(call.account, COST_HIT);
    if (UNLIKELY(RACY_LOAD(binding->gate))) {
        countdown_note_slow_call(binding->account);
    }
    enum outcome outcome = measure(&call);
    bool served =
        outcome == OUTCOME_MISS ? with_workspace(&call, look_up) : bypass_whole(&call, outcome);
    if (UNLIKELY(admission_mode(call.account) != ADMISSION_CACHING)) {
        gate_follow(binding);
    }
    if (UNLIKELY(RACY_LOAD(binding->shared))) {
        shared_results_revoke_if_wrong(binding);
    }
    return served;
}

bool call_sample(struct binding *binding, struct frame *frame)
{
    struct span spans[binding->plan->signature->parameter_count + 1];
    struct call call;
    begin(&call, binding, frame, spans);
    return measure(&call) == OUTCOME_MISS && with_workspace(&call, sample);
}
