/* The admission policy for calls of a few nanoseconds, on the clock of test_admission.c. */
#include "admission/countdown.h"
#include "admission/doorkeeper.h"
#include "admission/fake_clock.h"
#include "admission/meter.h"
#include "cache/hash.h"
#include "cli/run/estimate.h"
#include "runtime/memo.h"
#include "support/unit.h"

#include <stdlib.h>

enum {
    SAMPLE_COST = 200
};

/* A function of a few nanoseconds, as preload/calls serves one. */
static struct {
    struct paced_account account;
    struct countdown countdown;
    int64_t real;
    int64_t hit;
    int64_t lookup;
    int64_t latency; /* more that a real call takes when it is timed alone */
    int64_t untimed; /* more that a miss takes than its stopwatch shows */
    uint64_t salt;
    long hits;
    long bypassed;
    long samples;
    long quick_verdicts;
    bool stored[KEYS_MAX];
} function;

static void begin_function(int64_t real, int64_t hit)
{
    static uint64_t functions;
    begin_process();
    memset(&function, 0, sizeof function);
    function.real = real;
    function.hit = hit;
    function.lookup = 60;
    function.salt = hash_mix(~++functions);
    function.account.base = (struct admission)ADMISSION(100, 40, 60, 30, 0);
}

static void miss_function(uint32_t key, uint64_t hash)
{
    struct admission *account = &function.account.base;
    countdown_note_slow_call(&function.account);
    struct stopwatch stopwatch = admission_start(account, COST_HIT);
    fake_now += function.lookup;
    admission_note_miss(account, stopwatch);
    stopwatch = admission_start(account, COST_REAL);
    fake_now += function.real + (stopwatch.began ? function.latency : 0);
    admission_stop(account, COST_REAL, stopwatch);
    fake_now += function.untimed;
    if (admission_speculates(account, 1) || admission_admits(account, 1, doorkeeper_note(hash))) {
        table_put(memo_table, &key, sizeof key, "", 0, &(struct table_event){0});
        /* The others stand for those that are evicted in time. */
        function.stored[key] = key < ENTRIES;
    }
}

static void call_function(uint32_t key)
{
    struct paced_account *account = &function.account;
    uint64_t hash = hash_mix(function.salt + key);
    if (countdown_is_running(account) && function.countdown.passes > 0) {
        function.countdown.passes--;
        fake_now += function.real;
        function.bypassed++;
    } else if (admission_mode(&account->base) == ADMISSION_BYPASSING) {
        struct stopwatch stopwatch = {fake_now};
        fake_now += SAMPLE_COST;
        function.quick_verdicts +=
            countdown_note_sample(account, &function.countdown, stopwatch, doorkeeper_note(hash));
        fake_now += function.real;
        function.samples++;
    } else if (function.stored[key]) {
        fake_now += function.hit;
        function.hits++;
        if (memo_run) {
            meter_count(&account->base, WORK_HIT, 1);
        }
        if (!++function.countdown.hits) {
            countdown_end_batch(account, &function.countdown);
        }
    } else {
        miss_function(key, hash);
    }
}

/* Returns its time over that of the real calls, without the `pause` after each `stride` of them. */
static double loop_with_pauses(uint32_t first, uint32_t distinct, uint32_t calls, uint32_t stride,
                               int64_t pause)
{
    int64_t began = fake_now + calls / stride * pause;
    function.hits = function.bypassed = function.samples = function.quick_verdicts = 0;
    for (uint32_t i = 1; i <= calls; i++) {
        call_function(first + i % distinct);
        fake_now += i % stride ? 0 : pause;
    }
    return (double)(fake_now - began) / (double)(calls * function.real);
}

static double loop_function(uint32_t first, uint32_t distinct, uint32_t calls)
{
    return loop_with_pauses(first, distinct, calls, 1, 0);
}

UNIT_TEST(a_function_that_pays_loses_little_to_its_trials)
{
    begin_function(100, 20);
    CU_ASSERT(loop_function(0, 1000, 2000000) < 0.205);
    CU_ASSERT(function.account.saving == 80 && function.account.hit_pace == 20);
}

UNIT_TEST(a_function_that_only_seems_costly_alone_is_bypassed_at_its_first_trial)
{
    begin_function(6, 20);
    function.latency = 100;
    CU_ASSERT(loop_function(0, 1000, 10000000) < 1.05);
    CU_ASSERT(function.hits > 100000 && function.hits < 140000 && function.quick_verdicts > 0);
}

UNIT_TEST(the_summary_charges_a_bypassed_function_its_hits_and_its_countdown)
{
    const uint32_t calls = 10000000;
    begin_function(6, 20);
    function.latency = 100;
    memo_run = calloc(1, sizeof *memo_run);
    loop_function(0, 1000, calls);
    struct time_estimate estimate = estimate_run(memo_run, calls, 0);
    double hits = (double)function.hits;
    CU_ASSERT_DOUBLE_EQUAL(estimate.avoided - estimate.hits, hits * (6 - 20) * 1e-9, 1e-4);
    CU_ASSERT_DOUBLE_EQUAL(estimate.overhead, hits * 20e-9 + (calls - hits) * 2e-9, 1e-3);
    free(memo_run);
    memo_run = NULL;
}

UNIT_TEST(hits_on_a_full_table_that_cost_more_than_the_call_are_given_up)
{
    begin_function(70, 20);
    CU_ASSERT(loop_function(0, 1000, 1000000) < 0.3);
    function.hit = 85;
    loop_function(0, 1000, 500000);
    CU_ASSERT(loop_function(0, 1000, 10000000) < 1.015);
    CU_ASSERT(function.hits > 0 && function.quick_verdicts == 0);
    function.hit = 20;
    loop_function(0, 1000, 15000000);
    CU_ASSERT(loop_function(0, 1000, 1000000) < 0.3);
}

UNIT_TEST(the_countdown_costs_under_a_hundredth_whatever_the_call_costs)
{
    for (int64_t real = 5; real < 700; real *= 5) {
        begin_function(real, 20);
        loop_function(0, 100000, 100000);
        CU_ASSERT(loop_function(100000, 1900000, 1900000) < 1.01);
        CU_ASSERT(function.hits == 0 && function.samples > 100);
        CU_ASSERT_EQUAL(function.quick_verdicts > 0, real < 20);
    }
}

UNIT_TEST(a_function_comes_back_when_its_samples_repeat)
{
    begin_function(200, 20);
    loop_function(1000000, 200000, 200000);
    CU_ASSERT(function.bypassed > 190000);
    loop_function(0, 1000, 200000);
    CU_ASSERT(function.hits > 150000);
}

UNIT_TEST(the_other_work_of_the_program_sways_no_trial)
{
    for (uint32_t stride = 1; stride <= 512; stride += stride < 64 ? stride : 64) {
        begin_function(100, 20);
        CU_ASSERT(loop_with_pauses(0, 1000, 500000, stride, 50 * stride) < 0.21);
        begin_function(6, 20);
        loop_with_pauses(0, 1000, 140000, stride, stride < 128 ? 5 * stride : MILLISECOND);
        CU_ASSERT_EQUAL(admission_mode(&function.account.base), ADMISSION_BYPASSING);
    }
}

static double call_at_random(uint32_t distinct, uint32_t calls)
{
    static uint64_t draws;
    int64_t began = fake_now;
    for (uint32_t i = 0; i < calls; i++) {
        call_function((uint32_t)(hash_mix(++draws) % distinct));
    }
    return (double)(fake_now - began) / (double)(calls * function.real);
}

UNIT_TEST(arguments_that_fit_the_table_get_to_fill_it)
{
    begin_function(90, 50);
    function.untimed = 140;
    CU_ASSERT(call_at_random(50000, 3000000) < 0.7);

    /* Even if the misses that fill it cost more than the credit of a probation. */
    begin_function(90, 30);
    function.lookup = 200;
    CU_ASSERT(call_at_random(50000, 3000000) < 0.6);
}

UNIT_TEST(misses_on_a_full_table_that_eat_what_hits_save_are_given_up)
{
    begin_function(90, 50);
    function.untimed = 140;
    call_at_random(100000, 1000000);
    CU_ASSERT(call_at_random(100000, 20000000) < 1.02);
}

UNIT_TEST(cheap_calls_in_bursts_are_found_to_be_quick)
{
    begin_function(6, 20);
    loop_with_pauses(0, 1000, 1000000, 16384, MILLISECOND / 10);
    CU_ASSERT(function.quick_verdicts > 0);
}

UNIT_TEST(a_function_that_was_costly_over_many_misses_has_no_trial)
{
    begin_function(2000, 20);
    loop_function(0, 1000, 1000);
    loop_function(0, 1000, 3000000);
    CU_ASSERT_EQUAL(function.hits, 3000000);
}
