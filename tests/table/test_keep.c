/* What the policy `keep` promises of data that is larger than the table, private or shared. */
#include "cache/geometry.h"
#include "cache/shared/share.h"
#include "support/random.h"
#include "support/unit.h"

#include <math.h>

enum {
    ENTRIES = 2048,
    KEYS_MAX = 10 * ENTRIES,
    OTHER_DATA = 1 << 24,
};

struct workload {
    bool shared;
    bool shuffled;
};

static const struct workload workloads[] = {{0, 0}, {0, 1}, {1, 0}, {1, 1}};

/* The shared table has as much memory to an entry as by default, so its ring wraps often. */
static struct sacache *create(bool shared, uint64_t entries)
{
    struct share_request request = {.config = {.entries = entries, .ways = 64},
                                    .memory = entries * 1024,
                                    .policy = SACACHE_POLICY_KEEP,
                                    .insists_on_seed = true};
    struct share_ticket ticket;
    struct share_result result;
    if (shared) {
        return share_create_unnamed(&request, &ticket, &result);
    }
    geometry_complete(&request.config, request.policy);
    return table_create_private(&request.config, request.policy);
}

static bool request(struct sacache *table, uint64_t key)
{
    uint64_t value[24] = {0};
    size_t size = sizeof value;
    struct table_event event;
    if (table->code.get_whole(table, &key, sizeof key, value, &size) == SACACHE_OK) {
        return value[0] == key;
    }
    value[0] = key;
    table_put(table, &key, sizeof key, value, sizeof value, &event);
    return false;
}

/* Returns the share of hits. */
static double epochs(struct sacache *table, const struct workload *workload, uint64_t first,
                     uint32_t keys, uint32_t count)
{
    static struct random random = {1};
    static uint32_t order[KEYS_MAX];
    uint32_t hits = 0;
    for (uint32_t epoch = 0; epoch < count; epoch++) {
        for (uint32_t i = 0; i < keys; i++) {
            uint32_t other = workload->shuffled ? (uint32_t)random_below(&random, i + 1) : i;
            order[i] = order[other];
            order[other] = i;
        }
        for (uint32_t i = 0; i < keys; i++) {
            hits += request(table, first + order[i]);
        }
    }
    return (double)hits / keys / count;
}

static void expect_at_least(double hits, double least, const struct workload *workload,
                            uint32_t keys)
{
    printf("\nshared %d, shuffled %d, %u keys: hit %.3f, at least %.3f", workload->shared,
           workload->shuffled, keys, hits, least);
    CU_ASSERT(hits >= least);
}

UNIT_TEST(later_epochs_hit_nine_tenths_of_what_fits)
{
    static const uint32_t sizes[] = {ENTRIES, ENTRIES * 4 / 3, 2 * ENTRIES, 4 * ENTRIES, KEYS_MAX};
    for (const struct workload *workload = workloads; workload < workloads + 4; workload++) {
        for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
            struct sacache *table = create(workload->shared, ENTRIES);
            epochs(table, workload, 0, sizes[i], 1);
            expect_at_least(epochs(table, workload, 0, sizes[i], 6), 0.9 * ENTRIES / sizes[i],
                            workload, sizes[i]);
            table_destroy(table);
        }
    }
}

UNIT_TEST(new_data_displaces_old_within_two_passes)
{
    static const uint32_t sizes[] = {ENTRIES / 16, ENTRIES / 2, 2 * ENTRIES, KEYS_MAX};
    for (const struct workload *workload = workloads; workload < workloads + 4; workload++) {
        for (size_t i = 0; i < 3 * sizeof sizes / sizeof *sizes; i++) {
            uint32_t keys = sizes[i / 3];
            struct sacache *table = create(workload->shared, ENTRIES);
            if (i % 3 == 2) {
                epochs(table, workload, UINT64_C(2) * OTHER_DATA, 2 * ENTRIES, 1); /* older still */
            }
            epochs(table, workload, OTHER_DATA, i % 3 == 1 ? 2 * ENTRIES : ENTRIES / 2, 3);
            epochs(table, workload, 0, keys, 2);
            expect_at_least(epochs(table, workload, 0, keys, 1),
                            0.85 * fmin(1, (double)ENTRIES / keys), workload, keys);
            table_destroy(table);
        }
    }
}

/* The set came into a full table and rests all through the scan, which asks for each key twice. */
UNIT_TEST(a_scan_does_not_flush_a_working_set)
{
    for (const struct workload *workload = workloads; workload < workloads + 4; workload++) {
        struct sacache *table = create(workload->shared, ENTRIES);
        epochs(table, workload, OTHER_DATA, 2 * ENTRIES, 2);
        epochs(table, workload, 0, ENTRIES / 2, 3);
        for (uint64_t step = 0; step < UINT64_C(80) * ENTRIES; step++) {
            request(table, UINT64_C(2) * OTHER_DATA + step / 2);
        }
        expect_at_least(epochs(table, workload, 0, ENTRIES / 2, 1), 0.9, workload, ENTRIES / 2);
        table_destroy(table);
    }
}
