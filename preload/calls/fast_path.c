/* The hit on scalar arguments, specialized for each size of key and instruction set. */
#include "calls/fast_path.h"

#include "admission/meter.h"
#include "cache/fast_path.h"
#include "calls/gate.h"
#include "calls/way_prediction.h"
#include "runtime/activity.h"
#include "runtime/lazy.h"
#include "runtime/module.h"

enum {
    KEY_WORDS_MAX = 5,
};

LARGE struct predictions predictions;

ptrdiff_t fast_path_errno_offset;

__attribute__((noinline)) static bool end_batch(struct binding *binding)
{
    activity_note();
    countdown_end_batch(binding->account, gate_own_countdown(binding));
    gate_follow(binding);
    return true;
}

ALWAYS_INLINE bool note_hit(struct binding *binding)
{
    return LIKELY(++gate_countdown(binding)->hits) || end_batch(binding);
}

__attribute__((noinline)) static bool replay_and_count(struct binding *binding, struct frame *frame)
{
    union effects effects = {frame->answer.effects};
    if (!effects_are_known(effects, frame)) {
        return call_serve(binding, frame);
    }
    effects_replay(effects, binding, frame);
    if (memo_run) {
        meter_count(&binding->account->base, WORK_HIT, 1);
    }
    if (memo_counting) {
        memo_tally(binding->plan->function, OUTCOME_HIT);
    }
    return note_hit(binding);
}

ALWAYS_INLINE bool finish_hit(struct binding *binding, struct frame *frame)
{
    union effects effects = {frame->answer.effects};
    if (LIKELY(effects_are_in_place(effects, frame->flags, fast_path_errno()) && !memo_counting)) {
        return note_hit(binding);
    }
    return replay_and_count(binding, frame);
}

ALWAYS_INLINE bool search(struct kernels kernels, size_t key_words, size_t answer_words,
                          struct binding *binding, struct frame *frame)
{
    uint64_t key[KEY_WORDS_MAX];
    plan_key(binding->plan, key_words, binding->space, frame, key);
    struct slot_reading reading;
    struct table_event event;
    struct excerpt answer = {&frame->answer, 0, answer_words * sizeof(uint64_t)};
    if (fast_lookup(kernels, memo_table->config.ways, memo_table, key, key_words * sizeof *key,
                    &reading, &event) != FAST_HIT ||
        reading.size != answer.size || !slot_copy(reading, answer)) {
        return call_serve(binding, frame);
    }
    prediction_note(memo_table, key, key_words, reading.slot, event.set);
    return finish_hit(binding, frame);
}

ALWAYS_INLINE bool serve(struct kernels kernels, size_t key_words, size_t answer_words,
                         call_server *searcher, struct binding *binding, struct frame *frame)
{
    if (UNLIKELY(frame->mode)) {
        return call_serve(binding, frame);
    }
    uint64_t key[KEY_WORDS_MAX];
    plan_key(binding->plan, key_words, binding->space, frame, key);
    uint32_t position = 0;
    if (UNLIKELY(!prediction_read(memo_table, key, key_words, &frame->answer,
                                  answer_words * sizeof(uint64_t), &position))) {
        return searcher(binding, frame);
    }
    prediction_touch(kernels, memo_table, position);
    return finish_hit(binding, frame);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `target` is an attribute */
#define DEFINE_SERVER(isa, target, keys, answers)                                                  \
    target __attribute__((noinline)) static bool fast_search_##isa##_##keys##_##answers(           \
        struct binding *binding, struct frame *frame)                                              \
    {                                                                                              \
        return search((struct kernels){match_##isa, age_##isa}, keys, answers, binding, frame);    \
    }                                                                                              \
    target static bool fast_hit_##isa##_##keys##_##answers(struct binding *binding,                \
                                                           struct frame *frame)                    \
    {                                                                                              \
        return serve((struct kernels){match_##isa, age_##isa}, keys, answers,                      \
                     fast_search_##isa##_##keys##_##answers, binding, frame);                      \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

/* Not a table of pointers, which every host would have to relocate at start-up. */
#define CHOOSE_SERVER(isa, target, keys, answers)                                                  \
    if (key_words == (keys) && answer_words == (answers) &&                                        \
        strcmp(memo_table->code.name, #isa) == 0) {                                                \
        return fast_hit_##isa##_##keys##_##answers;                                                \
    }

/* clang-format off */
#define EACH_SIZE(X, isa, target)                                                                  \
    X(isa, target, 1, 2) X(isa, target, 2, 2) X(isa, target, 3, 2) X(isa, target, 4, 2)            \
    X(isa, target, 5, 2) X(isa, target, 2, 3) X(isa, target, 3, 3) X(isa, target, 4, 3)            \
    X(isa, target, 5, 3) X(isa, target, 4, 5)

#ifdef KERNELS_X86
#define EACH_SERVER(X)                                                                             \
    EACH_SIZE(X, sse2, ) EACH_SIZE(X, avx2, TARGET_AVX2) EACH_SIZE(X, avx512, TARGET_AVX512)
#elif defined(KERNELS_NEON)
#define EACH_SERVER(X) EACH_SIZE(X, neon, )
#else
#define EACH_SERVER(X) EACH_SIZE(X, portable, )
#endif
/* clang-format on */

EACH_SERVER(DEFINE_SERVER)

void fast_path_start(void)
{
    fast_path_errno_offset = (char *)&errno - (char *)__builtin_thread_pointer();
}

call_server *fast_path_server(const struct plan *plan)
{
    /* The log, the trace and verifying are left to the one memoizing path. */
    if (!plan->scalars_only || memo_observer || settings.verify) {
        return call_serve;
    }
    size_t key_words = plan_key_words(plan);
    size_t answer_words = plan->answer_size / sizeof(uint64_t);
    EACH_SERVER(CHOOSE_SERVER)
    return call_serve;
}
