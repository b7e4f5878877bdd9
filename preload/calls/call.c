#include "calls/call.h"

#include "calls/contents.h"
#include "calls/effects.h"
#include "calls/profit.h"
#include "calls/returned.h"
#include "calls/room.h"
#include "runtime/module.h"

/* A value is the answer, then the outputs, then any returned string. */
struct value {
    uint64_t *words;
    size_t size; /* 0 if there is none */
};

struct call {
    struct binding *binding;
    struct frame *frame;
    struct contents contents;
    uint64_t *key;
    size_t key_size;
    size_t value_room;
    struct value stored;
    uint64_t *spare; /* for the real call's value. Apart from the stored one only to verify it */
    struct surroundings before;
};

static bool returns_string(const struct plan *plan)
{
    return plan->signature->result.role != ROLE_VALUE;
}

static size_t size_without_string(const struct call *call)
{
    return call->binding->plan->answer_size + call->contents.output_size;
}

static size_t result_words(const struct plan *plan)
{
    return plan->answer_size / sizeof(uint64_t) - 1;
}

static bool pass_by(struct binding *binding, enum outcome reason)
{
    memo_count(binding->plan->function, reason);
    return false;
}

/* Returns false, having changed nothing, if there is no memory for a string. */
static bool replay(const struct call *call)
{
    const struct plan *plan = call->binding->plan;
    const unsigned char *bytes = (const unsigned char *)call->stored.words;
    uint64_t *result = call->frame->answer.result;
    if (returns_string(plan)) {
        size_t offset = size_without_string(call);
        char *string = NULL;
        if (!returned_replay(call->binding, bytes + offset, call->stored.size - offset, &string)) {
            return false;
        }
        result[0] = (uintptr_t)string;
    }
    for (size_t i = 0; i < result_words(plan); i++) {
        result[i] = call->stored.words[1 + i];
    }
    contents_replay_outputs(&call->contents, bytes + plan->answer_size);
    effects_replay((union effects){call->stored.words[0]}, call->binding, call->frame);
    return true;
}

/* Returns OUTCOME_MISS, or the reason that the value cannot stand for the call. */
static enum outcome capture(const struct call *call, struct value *value)
{
    const struct plan *plan = call->binding->plan;
    unsigned char *bytes = (unsigned char *)value->words;
    const uint64_t *result = call->frame->answer.result;
    union effects effects;
    enum outcome outcome = effects_observe(&effects, call->binding, call->frame, call->before);
    value->words[0] = effects.word;
    for (size_t i = 0; i < result_words(plan); i++) {
        value->words[1 + i] = result[i];
    }
    contents_save_outputs(&call->contents, bytes + plan->answer_size);
    value->size = size_without_string(call);
    if (outcome == OUTCOME_MISS && returns_string(plan)) {
        size_t size = call->value_room - value->size;
        outcome = returned_save(call->binding, (char *)result[0], bytes + value->size, &size);
        value->size += size;
        errno = effects.error;
    }
    return outcome;
}

static enum outcome make_real_call(const struct call *call, struct value *value)
{
    uintptr_t outer = room_descend(call->frame);
    effects_prepare(call->before);
    profit_call(call->binding, call->frame);
    room_ascend(outer);
    return capture(call, value);
}

static bool matches_stored(const struct call *call, struct value real)
{
    const struct plan *plan = call->binding->plan;
    struct value stored = call->stored;
    uint64_t difference = 0;
    for (size_t i = 0; i < result_words(plan); i++) {
        difference |= (stored.words[1 + i] ^ real.words[1 + i]) & plan->result_masks[i];
    }
    return !difference && stored.size == real.size &&
           memcmp((char *)stored.words + plan->answer_size, (char *)real.words + plan->answer_size,
                  real.size - plan->answer_size) == 0 &&
           effects_agree((union effects){stored.words[0]}, (union effects){real.words[0]},
                         call->before);
}

/* For SACACHE_VERIFY, or for a trial. */
static void call_despite_hit(const struct call *call)
{
    struct memo_function *function = call->binding->plan->function;
    struct value real = {call->spare, 0};
    enum outcome outcome = make_real_call(call, &real);
    if (settings.verify && outcome != BYPASS_FAILED && !matches_stored(call, real)) {
        memo_mismatch(function);
    }
    memo_count(function, OUTCOME_HIT);
}

static void call_and_store(const struct call *call)
{
    struct binding *binding = call->binding;
    union effects earlier = {call->stored.size ? call->stored.words[0] : 0};
    struct value real = {call->spare, 0};
    enum outcome outcome = make_real_call(call, &real);
    if (outcome == OUTCOME_MISS) {
        outcome = profit_note_miss(binding, call->key, call->key_size, call->key_size + real.size);
    } else {
        profit_note_waste(binding, call->key_size);
    }
    if (outcome != OUTCOME_MISS) {
        memo_count(binding->plan->function, outcome);
        return;
    }
    if (call->stored.size) {
        real.words[0] = effects_combine(earlier, (union effects){real.words[0]}).word;
    }
    memo_remember(binding->plan->function, call->key, call->key_size, real.words, real.size);
}

/* All that follows the lookup. */
static bool settle(struct call *call)
{
    struct binding *binding = call->binding;
    union effects effects = {call->stored.size ? call->stored.words[0] : 0};
    bool hit = call->stored.size && effects_are_known(effects, call->frame);
    if (UNLIKELY(profit_is_aside(binding))) {
        profit_note_sample(binding, call->key, call->key_size, call->stored.size);
    }
    if (hit && profit_roll(PROFIT_HITS_PER_NOTE)) {
        profit_note_hits(binding, call->key_size + call->stored.size);
    }
    bool doubt =
        hit && (profit_is_on_trial(binding) || (UNLIKELY(settings.verify) && memo_should_verify()));
    if (hit && !doubt && replay(call)) {
        memo_count(binding->plan->function, OUTCOME_HIT);
        return true;
    }
    if (room_is_too_deep(call->frame)) {
        return pass_by(binding, BYPASS_TOO_DEEP);
    }
    call->before = effects_surroundings(call->frame);
    if (doubt) {
        call_despite_hit(call);
    } else {
        call_and_store(call);
    }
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
        call->key[words] = call->frame->mode | (uint64_t)call->contents.nulls << 32;
        contents_write_key(&call->contents, (unsigned char *)&call->key[words + 1]);
    }
}

static bool look_up(struct call *call, uint64_t *room, size_t key_words, size_t value_words)
{
    call->key = room;
    call->stored.words = room + key_words;
    call->spare = call->stored.words + (settings.verify ? value_words : 0);
    write_key(call);
    struct excerpt whole = {call->stored.words, 0, call->value_room};
    size_t size = 0;
    bool found = memo_get(call->binding->plan->function, room, call->key_size, &whole, &size);
    call->stored.size = found && size <= call->value_room ? size : 0;
    return settle(call);
}

static size_t words_for(size_t size)
{
    return (size + sizeof(uint64_t) - 1) / sizeof(uint64_t);
}

static bool find_room_and_look_up(struct call *call)
{
    size_t key_words = words_for(call->key_size);
    size_t value_words = words_for(call->value_room);
    size_t words = key_words + value_words * (settings.verify ? 2 : 1);
    if (words * sizeof(uint64_t) <= ROOM_ON_STACK_MAX) {
        uint64_t room[words];
        /* NOLINTNEXTLINE(clang-analyzer-core.StackAddressEscape): the call ends here too */
        return look_up(call, room, key_words, value_words);
    }
    uint64_t *room = room_borrow(call->frame);
    bool served = room ? look_up(call, room, key_words, value_words)
                       : pass_by(call->binding, BYPASS_NO_MEMORY);
    room_give_back(call->frame);
    return served;
}

/* Returns OUTCOME_MISS, or the reason that the call cannot be cached. */
static enum outcome measure(struct call *call)
{
    const struct plan *plan = call->binding->plan;
    size_t limit = settings.table.entry_size;
    enum outcome outcome = plan->scalars_only
                               ? OUTCOME_MISS
                               : contents_measure(&call->contents, plan, call->frame, limit);
    size_t words = plan_key_words(plan) + key_has_context(plan, call->frame);
    call->key_size = words * sizeof(uint64_t) + call->contents.key_size;
    call->value_room = size_without_string(call);
    size_t need = slot_buffer_need(call->key_size, call->value_room);
    if (outcome == OUTCOME_MISS && need > limit) {
        return BYPASS_TOO_LARGE;
    }
    call->value_room += returns_string(plan) ? limit - need : 0;
    return outcome;
}

bool call_serve(struct binding *binding, struct frame *frame)
{
    if (UNLIKELY(!memo_active(binding->plan->function))) {
        return false;
    }
    if (UNLIKELY(profit_is_aside(binding)) && !profit_wants_sample(binding)) {
        return pass_by(binding, BYPASS_UNPROFITABLE);
    }
    struct span spans[binding->plan->signature->parameter_count + 1];
    struct call call = {.binding = binding, .frame = frame, .contents.spans = spans};
    enum outcome outcome = measure(&call);
    if (outcome == OUTCOME_MISS) {
        return find_room_and_look_up(&call);
    }
    profit_note_waste(binding, 0);
    return pass_by(binding, outcome);
}
