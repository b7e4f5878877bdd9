/* Each vector kernel against the portable one. */
#include "cache/set.h"
#include "support/random.h"
#include "support/unit.h"

static void compare(struct kernels kernels)
{
    struct random random = {1};
    int differences = 0;
    int matched = 0;
    for (int round = 0; round < 20000; round++) {
        _Alignas(64) uint16_t tags[LINE_LANES];
        _Alignas(64) uint16_t ranks[LINE_LANES];
        _Alignas(64) uint16_t expected[LINE_LANES];
        /* Tags that share a byte with the one wanted, as a comparison by bytes would confuse. */
        uint16_t wanted = (uint16_t)random_next(&random);
        uint16_t near[] = {wanted, wanted ^ 0x8000, wanted ^ 0x0080, wanted ^ 1, 0};
        uint64_t ways = 1 + random_below(&random, SACACHE_WAYS_MAX);
        for (int lane = 0; lane < LINE_LANES; lane++) {
            tags[lane] = near[random_below(&random, 5)];
            ranks[lane] = expected[lane] = (uint16_t)random_below(&random, ways);
        }
        uint16_t rank = ranks[random_below(&random, LINE_LANES)];
        kernels.age(ranks, rank);
        age_portable(expected, rank);
        differences += memcmp(ranks, expected, sizeof ranks) != 0;
        differences += kernels.match(tags, wanted) != match_portable(tags, wanted);
        matched += kernels.match(tags, wanted) != 0;
    }
    CU_ASSERT_EQUAL(differences, 0);
    CU_ASSERT(matched > 0);
}

UNIT_TEST(the_portable_kernels_do_what_they_say)
{
    uint16_t line[LINE_LANES] = {[0] = 5, [1] = 4, [2] = 3, [31] = 4};
    CU_ASSERT_EQUAL(match_portable(line, 4), 0x80000002);
    age_portable(line, 3);
    CU_ASSERT(line[0] == 4 && line[1] == 3 && line[2] == 3 && line[3] == 0 && line[31] == 3);
}

UNIT_TEST(every_usable_kernel_agrees_with_them)
{
    compare(KERNELS_BASELINE);
#ifdef KERNELS_X86
    if (__builtin_cpu_supports("avx2")) {
        compare((struct kernels){match_avx2, age_avx2});
    }
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")) {
        compare((struct kernels){match_avx512, age_avx512});
    }
#endif
}
