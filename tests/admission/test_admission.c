/* The admission policy, on a clock that moves only when a test says so. */
#include "admission/admission.h"
#include "admission/doorkeeper.h"
#include "admission/fake_clock.h"
#include "admission/meter.h"
#include "cache/hash.h"
#include "cli/run/estimate.h"
#include "runtime/clock.h"
#include "runtime/memo.h"
#include "runtime/module.h"
#include "runtime/profiling.h"
#include "support/unit.h"

#include <stdlib.h>

struct options settings;
struct sacache *memo_table;
struct sacache *memo_main_table;
struct run_counters *memo_run;
bool memo_counting;
THREAD_LOCAL struct memo_timing memo_real_call;
THREAD_LOCAL struct profiling_thread profiling_thread;

unsigned memo_lane(void)
{
    return 0;
}

int64_t fake_now = 1;

static int read_fake_clock(clockid_t clock, struct timespec *time)
{
    (void)clock;
    *time = (struct timespec){fake_now / SECOND, fake_now % SECOND};
    return 0;
}

int (*clock_source)(clockid_t clock, struct timespec *fake_now) = read_fake_clock;

/* One kind of result, and what its work truly takes. */
static struct {
    struct admission account;
    int64_t cost[COST_COUNT];
    uint64_t salt;
    long hits;
    long stores;
    long bypassed;
    bool stored[KEYS_MAX];
} kind;

void begin_process(void)
{
    settings = (struct options){
        .adapt = true,
        .table = {.entries = ENTRIES, .ways = 64, .entry_size = 64, .rehash_period = UINT64_MAX}};
    if (memo_table) {
        table_destroy(memo_table);
    }
    memo_main_table = memo_table = table_create_private(&settings.table, SACACHE_POLICY_LRU);
}

static void begin(int64_t real, int64_t hit)
{
    static uint64_t kinds;
    begin_process();
    memset(&kind, 0, sizeof kind);
    kind.account = (struct admission)ADMISSION(100, 20, 20, 20, 0);
    kind.salt = hash_mix(++kinds);
    kind.cost[COST_REAL] = real;
    kind.cost[COST_HIT] = hit;
    kind.cost[COST_LOOKUP] = kind.cost[COST_STORE] = 20;
}

static void spend(enum cost cost)
{
    struct stopwatch stopwatch = admission_start(&kind.account, cost);
    fake_now += kind.cost[cost];
    admission_stop(&kind.account, cost, stopwatch);
}

static void call(uint32_t key)
{
    struct admission *account = &kind.account;
    uint64_t hash = hash_mix(kind.salt + key);
    if (admission_mode(account) == ADMISSION_BYPASSING && !admission_samples((uint32_t)hash)) {
        fake_now += kind.cost[COST_REAL];
        kind.bypassed++;
        return;
    }
    struct stopwatch stopwatch = admission_start(account, COST_HIT);
    if (admission_may_hit(account) && kind.stored[key]) {
        fake_now += kind.cost[COST_HIT];
        admission_note_hits(account, 1, stopwatch);
        kind.hits++;
        return;
    }
    fake_now += kind.cost[COST_LOOKUP];
    admission_note_miss(account, stopwatch);
    spend(COST_REAL);
    if (admission_speculates(account, 1) || admission_admits(account, 1, doorkeeper_note(hash))) {
        spend(COST_STORE);
        table_put(memo_table, &key, sizeof key, "", 0, &(struct table_event){0});
        kind.stores += !kind.stored[key];
        kind.stored[key] = true;
    }
}

/* Returns its time over the time of the real calls alone. */
static double loop(uint32_t first, uint32_t distinct, uint32_t calls)
{
    int64_t began = fake_now;
    kind.hits = kind.stores = kind.bypassed = 0;
    for (uint32_t i = 0; i < calls; i++) {
        call(first + i % distinct);
    }
    return (double)(fake_now - began) / (double)(calls * kind.cost[COST_REAL]);
}

UNIT_TEST(a_loop_is_cached_at_first_sight)
{
    begin(100, 20);
    loop(0, 1000, 10000);
    CU_ASSERT_EQUAL(kind.hits, 9000);
}

/* Returns how many of these keys were admitted, each asked for that many times in a row. */
static unsigned admitted_with_a_check(uint32_t first, uint32_t keys, int times)
{
    unsigned admitted = 0;
    for (uint32_t key = first; key < first + keys; key++) {
        bool stored = false;
        for (int i = 0; i < times && !stored; i++) {
            spend(COST_REAL);
            stored = admission_admits_checked(&kind.account, hash_mix(kind.salt + key));
        }
        admitted += stored;
    }
    return admitted;
}

UNIT_TEST(cheap_results_that_go_unused_must_come_a_third_time)
{
    begin(100, 20);
    CU_ASSERT_EQUAL(admitted_with_a_check(0, 50, 2), 8);
    CU_ASSERT_EQUAL(admitted_with_a_check(100, 50, 3), 50);
    admission_note_routine_hit(&kind.account);
    CU_ASSERT_EQUAL(admitted_with_a_check(200, 50, 2), 8);

    begin(100000, 20);
    CU_ASSERT_EQUAL(admitted_with_a_check(0, 50, 2), 50);
}

UNIT_TEST(lookups_wait_for_the_doorkeeper_only_while_nothing_hits)
{
    begin(100, 20);
    CU_ASSERT(admission_expects_misses(&kind.account));
    admitted_with_a_check(0, 1, 2);
    admission_note_routine_hit(&kind.account);
    CU_ASSERT(!admission_expects_misses(&kind.account));
    CU_ASSERT_EQUAL(admitted_with_a_check(100, 50, 2), 8);
    CU_ASSERT(admission_expects_misses(&kind.account));
    /* Or what was stored would not be looked up at its third coming. */
    CU_ASSERT_EQUAL(admitted_with_a_check(100, 8, 1), 8);
}

UNIT_TEST(only_a_streak_of_slow_checks_moves_their_price)
{
    begin(100, 20);
    kind.account = (struct admission)ADMISSION(100, 20, 20, 20, 60);
    kind.cost[COST_CHECK] = 100000;
    for (int i = 0; i < 4; i++) {
        CU_ASSERT_EQUAL(admission_price(&kind.account, COST_CHECK), 60);
        spend(COST_CHECK);
    }
    CU_ASSERT(admission_price(&kind.account, COST_CHECK) > 90000);
}

UNIT_TEST(a_scan_is_bypassed_and_a_loop_comes_back)
{
    begin(100, 20);
    CU_ASSERT(loop(0, 1000000, 1000000) < 1.02);
    CU_ASSERT(kind.stores < 5000 && kind.bypassed > 950000);
    loop(1000000, 1000, 10000);
    loop(1000000, 1000, 10000);
    CU_ASSERT_EQUAL(kind.hits, 10000);
}

UNIT_TEST(a_call_cheaper_than_a_hit_is_bypassed_for_good)
{
    begin(4, 20);
    loop(0, 1000, 1000000);
    CU_ASSERT_EQUAL(admission_mode(&kind.account), ADMISSION_BYPASSING);
    loop(0, 1000, 1000000);
    CU_ASSERT(kind.bypassed > 950000);
}

UNIT_TEST(a_hit_that_grows_slower_than_the_call_is_noticed)
{
    begin(70, 20);
    CU_ASSERT(loop(0, 1000, 1000000) < 0.3);
    kind.cost[COST_HIT] = 90;
    loop(0, 1000, 1000000);
    CU_ASSERT(loop(0, 1000, 1000000) < 1.02);
}

UNIT_TEST(a_call_that_grows_cheap_is_noticed_though_all_hits)
{
    begin(200, 20);
    loop(0, 1000, 1000000);
    CU_ASSERT(kind.hits > 998000);
    kind.cost[COST_REAL] = 4;
    loop(0, 1000, 2000000);
    CU_ASSERT_EQUAL(admission_mode(&kind.account), ADMISSION_BYPASSING);
}

UNIT_TEST(trials_of_a_costly_call_are_a_small_part_of_the_time)
{
    begin(SECOND / 1000, 20);
    loop(0, 10, 10);
    loop(0, 10, 2000000);
    CU_ASSERT_EQUAL(kind.hits, 2000000);
}

UNIT_TEST(a_scan_of_costly_calls_takes_half_the_table)
{
    begin(20000, 20);
    loop(0, ENTRIES * 2, ENTRIES * 2);
    CU_ASSERT(kind.bypassed == 0 && kind.stores >= ENTRIES / 2 && kind.stores < ENTRIES * 9 / 16);
}

UNIT_TEST(one_interruption_moves_no_price)
{
    begin(100, 20);
    loop(0, 3, 3);
    kind.cost[COST_REAL] = SECOND;
    loop(10, 1, 1);
    CU_ASSERT_EQUAL(admission_price(&kind.account, COST_REAL), 100);
    loop(11, 1, 1);
    CU_ASSERT(admission_price(&kind.account, COST_REAL) > SECOND / 10);
}

/* Each hit needs a check that the sample does not show, so every probation fails. */
UNIT_TEST(failed_probations_grow_rare)
{
    begin(100, 20);
    kind.account = (struct admission)ADMISSION(100, 20, 20, 20, 200);
    long checks = 0;
    for (uint32_t i = 0; i < 8000000; i++) {
        call(i % 1000);
        if (admission_mode(&kind.account) == ADMISSION_CACHING) {
            admission_note_checks(&kind.account, 1);
            checks += i >= 4000000;
        }
    }
    CU_ASSERT(checks > 0 && checks < 4000000 / 32);
}

UNIT_TEST(keys_that_meet_in_a_full_doorkeeper_are_all_seen_in_the_end)
{
    enum {
        KEYS = 4096
    };
    bool seen[KEYS] = {0};
    int unseen = KEYS;
    begin(100, 20);
    for (uint64_t key = KEYS; key < 8 * ENTRIES; key++) {
        doorkeeper_note(hash_mix(kind.salt + key));
    }
    for (int i = 0; i < 20 * KEYS; i++) {
        if (!seen[i % KEYS] && doorkeeper_note(hash_mix(kind.salt + (uint64_t)i % KEYS))) {
            seen[i % KEYS] = true;
            unseen--;
        }
    }
    CU_ASSERT_EQUAL(unseen, 0);
}

UNIT_TEST(with_adapt_off_all_is_stored)
{
    begin(4, 20);
    settings.adapt = false;
    loop(0, 500000, 1000000);
    CU_ASSERT(kind.stores == 500000 && kind.hits == 500000);
}

/* Returns the hits. After a spell of them, the next 64 real calls take 150 ns longer. */
static long hits_under_a_log(int64_t real)
{
    begin(real, 500);
    kind.account = (struct admission)ADMISSION(100, 40, 60, 30, 0);
    kind.account.costs.is_observed = kind.account.costs.has_fast_path = true;
    for (uint32_t i = 0, warmth = 0; i < 1000000; i++) {
        long hits = kind.hits;
        kind.cost[COST_REAL] = real + (warmth < 64 ? 150 : 0);
        call(i % 64);
        warmth = kind.hits > hits ? 0 : warmth + 1;
        if (admission_mode(&kind.account) == ADMISSION_BYPASSING) {
            break;
        }
    }
    return kind.hits;
}

UNIT_TEST(under_a_log_the_first_trial_sees_through_cold_calls)
{
    long hits = hits_under_a_log(15);
    CU_ASSERT(hits > 100000 && hits < 140000);
    CU_ASSERT(hits_under_a_log(60) > 990000);
}

/* What the summary of a run would say of the loop, over what it truly saved. */
static double estimated_over_true(uint32_t distinct, uint32_t calls)
{
    memo_run = calloc(1, sizeof *memo_run);
    double saved = (1 - loop(0, distinct, calls)) * (double)(calls * kind.cost[COST_REAL]) / SECOND;
    struct time_estimate estimate = estimate_run(memo_run, 0, 0);
    free(memo_run);
    memo_run = NULL;
    return estimate_saving(&estimate) / saved;
}

UNIT_TEST(the_estimate_is_true_of_short_runs_and_of_losses_with_adapt_on_or_off)
{
    for (int adapt = 0; adapt < 2; adapt++) {
        begin(500, 20);
        settings.adapt = adapt;
        CU_ASSERT_DOUBLE_EQUAL(estimated_over_true(1, 100), 1, 0.01);
        begin(SECOND / 1000, 300);
        settings.adapt = adapt;
        CU_ASSERT_DOUBLE_EQUAL(estimated_over_true(100, 100000), 1, 0.01);
        begin(30, 200);
        settings.adapt = adapt;
        CU_ASSERT_DOUBLE_EQUAL(estimated_over_true(100, 100000), 1, 0.01);
    }
}

UNIT_TEST(metering_changes_no_decision)
{
    long counts[2][3];
    for (int metered = 0; metered < 2; metered++) {
        begin(4, 20);
        kind.salt = 1;
        admission_sampler = (struct sampler){0};
        memo_run = metered ? calloc(1, sizeof *memo_run) : NULL;
        loop(0, 1000, 1000000);
        memcpy(counts[metered], (long[]){kind.hits, kind.stores, kind.bypassed}, sizeof *counts);
        free(memo_run);
        memo_run = NULL;
    }
    CU_ASSERT(counts[0][2] > 0 && memcmp(counts[0], counts[1], sizeof *counts) == 0);
}

UNIT_TEST(probes_are_few_and_see_through_a_cold_kernel_cache)
{
    begin(SECOND / 1000, 20);
    memo_run = calloc(1, sizeof *memo_run);
    call(0);
    long real_calls = 0;
    for (int i = 0; i < 100000; i++) {
        call(0);
        int64_t time = SECOND / 1000;
        ADMISSION_PROBE(&kind.account)
        {
            fake_now += time;
            time = 520;
            real_calls++;
        }
    }
    struct time_estimate estimate = estimate_run(memo_run, 0, 0);
    CU_ASSERT_DOUBLE_EQUAL(estimate_saving(&estimate), 100000 * 500e-9, 0.001);
    CU_ASSERT(real_calls > 0 && real_calls <= 100);
    free(memo_run);
    memo_run = NULL;
}
