/* A predicted hit that takes its arguments from the caller's registers, and returns in them. */
#include "calls/register_path.h"

#include "calls/fast_path.h"
#include "calls/gate.h"
#include "calls/way_prediction.h"

#ifdef KERNELS_X86

enum {
    DOUBLES_MAX = 3,
};

/* In %rax and %xmm0, of which the caller reads one. */
struct result {
    uint64_t integer;
    double real;
};

/* processor_route_pass has found the usual mode, and adds the second and third. */
#define PARAMETERS                                                                                 \
    uint64_t integer, struct binding *binding, uint32_t flags, double x, double y, double z
#define ARGUMENTS integer, binding, flags, x, y, z

/* It goes on as processor_route_enter does for any other call. */
__attribute__((visibility("hidden"))) struct result processor_route_resume(PARAMETERS);

ALWAYS_INLINE bool find(struct kernels kernels, size_t doubles, uint64_t *result, PARAMETERS)
{
    uint64_t key[1 + DOUBLES_MAX] = {binding->space | (integer & binding->plan->packed_piece.mask)
                                                          << 32};
    memcpy(&key[1], &x, sizeof x);
    memcpy(&key[2], &y, sizeof y);
    memcpy(&key[3], &z, sizeof z);
    struct sacache *table = memo_table;
    uint64_t answer[2];
    uint32_t position = 0;
    if (UNLIKELY(!prediction_read(table, key, 1 + doubles, answer, sizeof answer, &position))) {
        return false;
    }
    uint8_t *hits = &gate_countdown(binding)->hits;
    if (UNLIKELY(*hits == UINT8_MAX) ||
        UNLIKELY(!effects_are_in_place((union effects){answer[0]}, flags, fast_path_errno()))) {
        return false;
    }
    ++*hits;
    prediction_touch(kernels, table, position);
    *result = answer[1];
    return true;
}

ALWAYS_INLINE struct result result_of(uint64_t word)
{
    double real;
    memcpy(&real, &word, sizeof real);
    __asm__("" : "+x"(real)); /* or GCC joins the two in a vector, by way of the stack */
    return (struct result){word, real};
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `target` is an attribute */
#define DEFINE_SERVER(isa, target, doubles)                                                        \
    target static struct result fast_hit_##isa##_doubles_##doubles(PARAMETERS)                     \
    {                                                                                              \
        uint64_t word = 0;                                                                         \
        if (!find((struct kernels){match_##isa, age_##isa}, doubles, &word, ARGUMENTS)) {          \
            return processor_route_resume(ARGUMENTS);                                              \
        }                                                                                          \
        return result_of(word);                                                                    \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

#define CHOOSE_SERVER(isa, target, doubles)                                                        \
    if (plan->piece_count == (doubles) && strcmp(memo_table->code.name, #isa) == 0) {              \
        return (void *)fast_hit_##isa##_doubles_##doubles;                                         \
    }

/* clang-format off */
#define EACH_COUNT(X, isa, target) X(isa, target, 0) X(isa, target, 1) X(isa, target, 2) X(isa, target, 3)
#define EACH_SERVER(X)                                                                             \
    EACH_COUNT(X, sse2, ) EACH_COUNT(X, avx2, TARGET_AVX2) EACH_COUNT(X, avx512, TARGET_AVX512)
/* clang-format on */

EACH_SERVER(DEFINE_SERVER)

static bool suits(const struct signature *signature)
{
    size_t integers = 0;
    for (size_t i = 0; i < signature->parameter_count; i++) {
        const struct layout *layout = &signature->parameters[i].layout;
        bool is_int = kind_is_integer(layout->kind) && layout->size <= sizeof(int);
        if (is_int ? ++integers > 1
                   : layout->kind != KIND_FLOAT || layout->size != sizeof(double)) {
            return false;
        }
    }
    const struct layout *result = &signature->result.layout;
    return (kind_is_integer(result->kind) || result->kind == KIND_FLOAT) &&
           result->size <= sizeof(double);
}

void *register_path_server(const struct plan *plan)
{
    if (!memo_counting && suits(plan->signature)) {
        EACH_SERVER(CHOOSE_SERVER)
    }
    return NULL;
}

#else

void *register_path_server(const struct plan *plan)
{
    (void)plan;
    return NULL;
}

#endif
