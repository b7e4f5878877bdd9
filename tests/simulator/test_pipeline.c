/* The pipeline and what feeds on it, on traces long enough to make every table grow. */
#include "cache/hash.h"
#include "model/array.h"
#include "model/curve.h"
#include "model/pipeline.h"
#include "model/spool.h"
#include "model/workload.h"
#include "record/shadow.h"
#include "support/unit.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

struct source {
    struct workload workload;
    uint64_t left;
};

static struct source zipf(uint64_t requests, uint64_t keys, double exponent)
{
    struct source source = {{.kind = WORKLOAD_ZIPF, .keys = keys, .exponent = exponent}, requests};
    workload_start(&source.workload);
    return source;
}

static size_t read_source(void *context, uint64_t *keys, uint16_t *functions, size_t room)
{
    struct source *source = context;
    size_t count = 0;
    for (; count < room && source->left > 0; count++, source->left--) {
        keys[count] = workload_next(&source->workload);
        functions[count] = (uint16_t)(keys[count] % 3);
    }
    return count;
}

static size_t read_spool(void *spool, uint64_t *keys, uint16_t *functions, size_t room)
{
    return spool_read(spool, keys, functions, room);
}

static bool add_to_curve(void *curve, const struct batch *batch)
{
    return curve_add(curve, batch);
}

static bool add_to_spool(void *spool, const struct batch *batch)
{
    return spool_add(spool, batch);
}

/* Depends on every request, and on their order. */
static bool add_to_digest(void *context, const struct batch *batch)
{
    uint64_t *digest = context;
    for (size_t i = 0; i < batch->count; i++) {
        *digest = hash_mix(*digest + batch->keys[i]) + batch->ids[i];
        *digest = hash_mix(*digest + batch->depths[i]) + batch->functions[i];
    }
    return true;
}

static enum pipeline_status run(struct pipeline_source source, struct pipeline_consumer first,
                                struct pipeline_consumer second, unsigned threads)
{
    struct pipeline_consumer consumers[] = {first, second};
    return pipeline_run(&(struct pipeline){source, consumers, 2, NULL, threads});
}

static uint64_t shadow_misses(struct source source, uint64_t entries)
{
    void *memory = calloc(1, shadow_size(entries));
    struct shadow shadow = shadow_over(memory, entries);
    uint64_t misses = 0;
    for (; source.left > 0; source.left--) {
        misses += !shadow_request(&shadow, hash_mix(workload_next(&source.workload)));
    }
    free(memory);
    return misses;
}

UNIT_TEST(the_curve_is_that_of_a_linked_list_at_each_size)
{
    const struct source trace = zipf(1200000, 100000, 0.9);
    struct source source = trace;
    struct curve curve = {0};
    uint64_t digest = 0;
    CU_ASSERT_EQUAL(run((struct pipeline_source){read_source, &source},
                        (struct pipeline_consumer){add_to_curve, &curve},
                        (struct pipeline_consumer){add_to_digest, &digest}, 2),
                    PIPELINE_DONE);
    curve_finish(&curve);
    for (uint64_t entries = 1; entries < 1000000; entries *= 17) {
        CU_ASSERT_EQUAL(curve_misses(&curve, entries), shadow_misses(trace, entries));
    }
    CU_ASSERT_EQUAL(curve_misses(&curve, UINT64_MAX), curve.distinct);
    uint64_t allowed = curve.distinct + (curve.requests - curve.distinct) / 100;
    CU_ASSERT(curve_misses(&curve, curve_knee(&curve, 0.01)) <= allowed);
    CU_ASSERT(curve_misses(&curve, curve_knee(&curve, 0.01) - 1) > allowed);
    curve_release(&curve);
}

UNIT_TEST(neither_threads_nor_the_spool_change_what_a_consumer_sees)
{
    const uint64_t lengths[] = {0, 1, 32767, 32768, 32769, 16 * 32768, 700000};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        struct source source = zipf(lengths[i], 50000, 1);
        struct spool spool = {.file = tmpfile(), .with_functions = true};
        uint64_t expected = 0;
        CU_ASSERT_FATAL(spool.file != NULL);
        run((struct pipeline_source){read_source, &source},
            (struct pipeline_consumer){add_to_digest, &expected},
            (struct pipeline_consumer){add_to_spool, &spool}, 1);
        CU_ASSERT_EQUAL(spool.count, lengths[i]);
        for (unsigned threads = 2; threads <= 5; threads += 3) {
            uint64_t digests[2] = {0};
            spool_rewind(&spool);
            run((struct pipeline_source){read_spool, &spool},
                (struct pipeline_consumer){add_to_digest, &digests[0]},
                (struct pipeline_consumer){add_to_digest, &digests[1]}, threads);
            CU_ASSERT(digests[0] == expected && digests[1] == expected);
        }
        spool_release(&spool);
    }
}

UNIT_TEST(a_full_disk_ends_even_an_endless_pass)
{
    struct source source = zipf(UINT64_MAX, 100, 1);
    struct spool spool = {.file = fopen("/dev/full", "w+")};
    uint64_t digest = 0;
    CU_ASSERT_FATAL(spool.file != NULL);
    CU_ASSERT_EQUAL(run((struct pipeline_source){read_source, &source},
                        (struct pipeline_consumer){add_to_digest, &digest},
                        (struct pipeline_consumer){add_to_spool, &spool}, 3),
                    PIPELINE_FAILED);
    CU_ASSERT_EQUAL(spool.error, ENOSPC);
    spool_release(&spool);
}

UNIT_TEST(an_array_keeps_its_items_as_it_grows)
{
    uint32_t *items = NULL;
    size_t capacity = 0;
    size_t wrong = 0;
    for (uint32_t i = 0; i < 5000000; i++) {
        CU_ASSERT_FATAL(i < capacity || ARRAY_RESERVE(items, capacity, i + 1));
        wrong += items[i] != 0;
        items[i] = i + 1;
    }
    for (uint32_t i = 0; i < 5000000; i++) {
        wrong += items[i] != i + 1;
    }
    CU_ASSERT_EQUAL(wrong, 0);
    CU_ASSERT_PTR_NULL(array_create(SIZE_MAX / 2, 2));
    array_free(items);
}

/* Chi-squared with 19 degrees of freedom passes 51 once in 10,000 times. */
UNIT_TEST(zipf_draws_each_key_in_proportion_to_its_weight)
{
    enum {
        KEYS = 20,
        DRAWS = 200000
    };
    const double exponents[] = {0, 0.5, 0.99, 1, 1.2, 3};
    for (size_t i = 0; i < sizeof exponents / sizeof *exponents; i++) {
        struct source source = zipf(DRAWS, KEYS, exponents[i]);
        double counts[KEYS] = {0};
        double total_weight = 0;
        double chi_squared = 0;
        for (int draw = 0; draw < DRAWS; draw++) {
            counts[workload_next(&source.workload)]++;
        }
        for (int key = 0; key < KEYS; key++) {
            total_weight += pow(key + 1, -exponents[i]);
        }
        for (int key = 0; key < KEYS; key++) {
            double expected = DRAWS * pow(key + 1, -exponents[i]) / total_weight;
            chi_squared += pow(counts[key] - expected, 2) / expected;
        }
        CU_ASSERT(chi_squared < 51);
    }
}
