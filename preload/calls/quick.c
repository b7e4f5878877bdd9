#include "calls/quick.h"

#include "cache/set.h"
#include "calls/effects.h"
#include "calls/profit.h"
#include "runtime/module.h"

#include <sys/sdt.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    KEY_WORDS_MAX = 5,
};

/* errno lies at the same distance from every thread's pointer, and asking libc takes a call. */
static ptrdiff_t errno_offset;

ALWAYS_INLINE bool serve(struct kernels kernels, size_t key_words, size_t answer_words,
                         struct binding *binding, struct frame *frame)
{
    struct sacache *table = memo_table;
    uint64_t key[KEY_WORDS_MAX];
    size_t key_size = key_words * sizeof *key;
    plan_key(binding->plan, key_words, binding->space, frame, key);
    uint64_t fingerprint = XXH3_64bits_withSeed(key, key_size, table->salt);
    struct place place = place_of(table, fingerprint, table_rehashes(table));
    struct excerpt answer = {&frame->answer, 0, answer_words * sizeof(uint64_t)};
    size_t size;
    uint32_t way = set_find(kernels, table, place, key, key_size, answer, &size);
    int error = *(int *)((char *)__builtin_thread_pointer() + errno_offset);
    if (UNLIKELY(way == NO_WAY || frame->mode ||
                 !effects_are_in_place((union effects){frame->answer.effects}, frame, error) ||
                 !profit_skip_hit())) {
        return call_serve(binding, frame);
    }
    set_touch(kernels, table, place.set, way);
    STAP_PROBE2(sacache, hit, fingerprint, place.set);
    return true;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `target` is an attribute */
#define DEFINE_SERVER(isa, target, keys, answers)                                                  \
    target static bool quick_hit_##isa##_##keys##_##answers(struct binding *binding,               \
                                                            struct frame *frame)                   \
    {                                                                                              \
        return serve((struct kernels){match_##isa, age_##isa}, keys, answers, binding, frame);     \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

/* Not a table of pointers, which every host would have to relocate at start-up. */
#define CHOOSE_SERVER(isa, target, keys, answers)                                                  \
    if (key_words == (keys) && answer_words == (answers) &&                                        \
        strcmp(memo_table->code.name, #isa) == 0) {                                                \
        return quick_hit_##isa##_##keys##_##answers;                                               \
    }

/* clang-format off */
#define EACH_SIZE(X, isa, target)                                                                  \
    X(isa, target, 1, 2) X(isa, target, 2, 2) X(isa, target, 3, 2) X(isa, target, 4, 2)            \
    X(isa, target, 5, 2) X(isa, target, 3, 3) X(isa, target, 5, 3)

#ifdef KERNELS_X86
#define EACH_SERVER(X)                                                                             \
    EACH_SIZE(X, sse2, ) EACH_SIZE(X, avx2, TARGET_AVX2) EACH_SIZE(X, avx512, TARGET_AVX512)
#else
#define EACH_SERVER(X) EACH_SIZE(X, portable, )
#endif
/* clang-format on */

EACH_SERVER(DEFINE_SERVER)

call_server *quick_server_for(const struct plan *plan)
{
    /* Counting and verifying are left to the one memoizing path. */
    if (!plan->scalars_only || settings.log || settings.trace || settings.stats ||
        settings.verify) {
        return call_serve;
    }
    errno_offset = (char *)&errno - (char *)__builtin_thread_pointer();
    size_t key_words = plan_key_words(plan);
    size_t answer_words = plan->answer_size / sizeof(uint64_t);
    EACH_SERVER(CHOOSE_SERVER)
    return call_serve;
}
