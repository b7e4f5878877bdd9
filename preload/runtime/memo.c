/* The list of functions, their counts, and their way to the table. */
#include "runtime/memo.h"

#include "cache/hash.h"
#include "runtime/guard.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/profiling.h"
#include "runtime/say.h"

#include <sys/single_threaded.h>

enum {
    TIMINGS_AT_FIRST = 32,
    CALLS_PER_TIMING = 64, /* from then on */
};

LARGE struct memo_function memo_builtins[BUILTIN_COUNT];
struct memo_function *memo_functions;
struct sacache *memo_table;
struct sacache *memo_main_table;
HOT bool memo_counting;
const struct memo_observer *memo_observer;
struct run_counters *memo_run;
THREAD_LOCAL struct memo_timing memo_real_call;

static THREAD_LOCAL unsigned lane; /* from 1 */
static atomic_bool has_lane;       /* any thread of this process */
static unsigned groups;
static struct memo_function *last_function;

void memo_register(struct memo_function *function, const char *name, bool named)
{
    function->name = name;
    function->named = named;
    function->table = memo_table;
    function->number = last_function ? last_function->number + 1 : 0;
    *(last_function ? &last_function->next : &memo_functions) = function;
    last_function = function;
}

void memo_select(void)
{
    for (enum builtin i = 0; i < BUILTIN_COUNT; i++) {
        if (selection.selected[i]) {
            memo_register(&memo_builtins[i], catalog_name(i), selection.named[i]);
            groups |= 1U << catalog_group(i);
        }
    }
}

bool memo_has_group(enum catalog_group group)
{
    return groups >> group & 1;
}

void memo_turn_on(void)
{
    for (struct memo_function *function = memo_functions; function; function = function->next) {
        atomic_store_explicit(&function->state, MEMO_ON, memory_order_release);
    }
}

uint32_t memo_new_space(void)
{
    static _Atomic uint32_t issued;
    return BUILTIN_COUNT + atomic_fetch_add(&issued, 1);
}

struct run_function *memo_run_record(struct memo_function *function)
{
    if (!RACY_LOAD(function->run_record)) {
        RACY_STORE(function->run_record, run_counters_function(memo_run, function->name));
    }
    return RACY_LOAD(function->run_record);
}

unsigned memo_lane(void)
{
    if (!lane) {
        lane = (unsigned)(memo_run->threads++ % RUN_LANES) + 1;
        memo_run->processes += !atomic_exchange(&has_lane, true);
    }
    return lane - 1;
}

void memo_forget_lane(void)
{
    lane = 0;
    has_lane = false;
}

static struct memo_timing begin_timing(const struct timings *timings)
{
    static THREAD_LOCAL uint64_t calls;
    if (atomic_load_explicit(&timings->weight, memory_order_relaxed) < TIMINGS_AT_FIRST) {
        return (struct memo_timing){memo_start_timing(), 1};
    }
    return hash_mix(++calls + settings.table.seed) % CALLS_PER_TIMING
               ? (struct memo_timing){0}
               : (struct memo_timing){memo_start_timing(), CALLS_PER_TIMING};
}

static void end_timing(struct timings *timings, struct memo_timing began)
{
    timings_add(timings, clock_read(CLOCK_MONOTONIC) - began.time, began.weight);
}

struct memo_timing memo_begin_bypass(struct memo_function *function, enum outcome reason)
{
    return begin_timing(&memo_run_record(function)->real_calls[reason]);
}

void memo_end_bypass(struct memo_function *function, enum outcome reason, struct memo_timing began)
{
    end_timing(&memo_run_record(function)->real_calls[reason], began);
}

static void tally_for_run(struct run_function *record, enum outcome outcome)
{
    run_counters_add(&record->lanes[memo_lane()].outcomes[outcome], 1);
    if (memo_real_call.weight) {
        timings_add(&record->real_calls[outcome], memo_real_call.time, memo_real_call.weight);
        memo_real_call.weight = 0;
    }
}

void memo_tally(struct memo_function *function, enum outcome outcome)
{
    if (memo_run) {
        tally_for_run(memo_run_record(function), outcome);
    }
    _Atomic uint64_t *count = &function->outcomes[outcome];
    /* A locked add would wait for the whole copy that came just before it. */
    if (__libc_single_threaded) {
        atomic_store_explicit(count, atomic_load_explicit(count, memory_order_relaxed) + 1,
                              memory_order_relaxed);
    } else {
        atomic_fetch_add_explicit(count, 1, memory_order_relaxed);
    }
    if (memo_observer) {
        memo_observer->counted(outcome < BYPASS_FIRST);
    }
}

void memo_remap(struct sacache *table, const void *key, size_t key_size, struct table_event *event)
{
    struct guard guard;
    if (guard_enter(&guard)) {
        table_remap(table, key, key_size, event);
        guard_leave(&guard);
    }
}

enum outcome memo_put(struct memo_function *function, const void *key, size_t key_size,
                      const void *value, size_t size)
{
    static const enum outcome outcomes[] = {
        [SACACHE_OK] = OUTCOME_MISS,
        [SACACHE_TOO_LARGE] = BYPASS_TOO_LARGE,
        [SACACHE_NO_MEMORY] = BYPASS_NO_MEMORY,
        [SACACHE_BUSY] = BYPASS_BUSY,
    };
    struct guard guard;
    struct table_event event;
    if (!guard_enter(&guard)) {
        return BYPASS_BUSY;
    }
    struct memo_timing began = memo_run ? begin_timing(&memo_run->stores) : (struct memo_timing){0};
    enum sacache_status status =
        memo_observer ? memo_observer->put(function, key, key_size, value, size, &event)
                      : table_put(function->table, key, key_size, value, size, &event);
    if (began.weight) {
        end_timing(&memo_run->stores, began);
    }
    if (memo_run && status == SACACHE_OK && event.evicted) {
        run_counters_add(&memo_run->evictions, 1);
    }
    guard_leave(&guard);
    return outcomes[status];
}

/* By a hash of the count: every tenth hit would miss a fault that comes round in step with it. */
inline bool memo_should_verify(void)
{
    static THREAD_LOCAL uint64_t hits;
    return UNLIKELY(settings.verify) &&
           hash_mix(++hits + settings.table.seed) % QUANTITY_ONE < settings.verify;
}

void memo_remember(struct memo_function *function, enum outcome verdict, const void *key,
                   size_t key_size, const void *value, size_t size)
{
    memo_count(function,
               verdict == OUTCOME_MISS ? memo_put(function, key, key_size, value, size) : verdict);
}

void memo_mismatch(struct memo_function *function)
{
    if (!profiling_is_on() && atomic_exchange(&function->state, MEMO_STOPPED) != MEMO_STOPPED) {
        say("SACACHE_VERIFY: %.400s gave a result other than the remembered one, and is no longer "
            "cached",
            function->name);
    }
}
