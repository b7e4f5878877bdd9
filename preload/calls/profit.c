/* Times a function's calls, and bypasses the cache while it does not pay. */
#include "calls/profit.h"

#include "calls/call.h"
#include "runtime/digest.h"
#include "runtime/module.h"
#include "runtime/sightings.h"

/* Times are in processor ticks. Those of a hit and a miss are fixed, so noise cannot end caching.
 */
enum {
    HIT_TICKS = 80,       /* from call to result, as the real call is timed */
    CONTENTS_TICKS = 100, /* more for a hit with pointers */
    MISS_TICKS = 160,     /* beyond the real call */
    PLAINLY_DEAR_TICKS = 8 * HIT_TICKS,
    BYTES_PER_TICK = 4,
    LOSS_SHARE = 64,     /* losing one part in this of the time is tolerated */
    FIRST_MISSES = 8192, /* that the opening credit pays for */
    SAMPLE_PERIOD = 1 << 17,
    WEIGHT_MIN = 32,

    TIMINGS_AVERAGED = 64,
    MISSES_PER_TIMING = 16,
    HITS_BEFORE_TRIAL = 1 << 17,

    /* Coming back takes three repeats in a few hundred samples, which chance does not give. */
    EVIDENCE_PER_REPEAT = 256,
    EVIDENCE_NEEDED = 2 * EVIDENCE_PER_REPEAT + 1,
};

THREAD_LOCAL int32_t profit_budget;
THREAD_LOCAL uint32_t profit_dice;

#define RACY_ADD(place, amount) RACY_STORE(place, RACY_LOAD(place) + (amount))

static int64_t smaller(int64_t one, int64_t other)
{
    return one < other ? one : other;
}

static int64_t larger(int64_t one, int64_t other)
{
    return one > other ? one : other;
}

struct ledger profit_new_ledger(void)
{
    return (struct ledger){.credit = (int64_t)FIRST_MISSES * MISS_TICKS};
}

/* Enough to fill the table. */
static int64_t credit_limit(void)
{
    return larger((int64_t)settings.table.entries, FIRST_MISSES) * MISS_TICKS;
}

static int64_t saving_of(const struct binding *binding, size_t size)
{
    int64_t hit = HIT_TICKS + (binding->plan->scalars_only ? 0 : CONTENTS_TICKS);
    return (int64_t)RACY_LOAD(binding->ledger.cost) - hit - (int64_t)size / BYTES_PER_TICK;
}

static void set_weight(struct binding *binding)
{
    int64_t cost = RACY_LOAD(binding->ledger.cost);
    RACY_STORE(binding->weight, (uint32_t)smaller(larger(cost, WEIGHT_MIN), SAMPLE_PERIOD));
}

/* A return that did not pay is followed by a wait that makes the loss small beside it. */
static void step_aside(struct binding *binding)
{
    struct ledger *ledger = &binding->ledger;
    int64_t wait = RACY_LOAD(ledger->stake) * LOSS_SHARE / SAMPLE_PERIOD;
    RACY_STORE(ledger->wait, (uint32_t)smaller(wait, UINT32_MAX));
    RACY_STORE(ledger->evidence, 0);
    set_weight(binding);
    RACY_STORE(binding->server, call_serve);
    if (!memo_counting) {
        RACY_STORE(binding->route, processor_route_pass);
    }
}

static void come_back(struct binding *binding)
{
    RACY_STORE(binding->ledger.credit, credit_limit());
    RACY_STORE(binding->ledger.stake, credit_limit());
    RACY_STORE(binding->ledger.miss_run, 0);
    RACY_STORE(binding->weight, 0);
    RACY_STORE(binding->server, binding->usual_server);
    RACY_STORE(binding->route, processor_route_enter);
}

static void earn(struct binding *binding, int64_t ticks)
{
    struct ledger *ledger = &binding->ledger;
    int64_t credit = RACY_LOAD(ledger->credit) + ticks;
    int64_t surplus = larger(credit - credit_limit(), 0);
    RACY_STORE(ledger->credit, credit - surplus);
    RACY_STORE(ledger->stake, larger(RACY_LOAD(ledger->stake) - surplus, 0));
    if (credit < 0) {
        step_aside(binding);
    }
}

bool profit_wants_sample(const struct binding *binding)
{
    profit_budget -= (int32_t)RACY_LOAD(binding->weight);
    if (profit_budget >= 0) {
        return false;
    }
    profit_roll(1);
    profit_budget = SAMPLE_PERIOD / 2 + (int32_t)(profit_dice / (UINT32_MAX / SAMPLE_PERIOD));
    return true;
}

static bool was_sighted(const void *key, size_t key_size)
{
    return sightings_note(digest(key, key_size, 0));
}

void profit_note_sample(struct binding *binding, const void *key, size_t key_size, bool found)
{
    struct ledger *ledger = &binding->ledger;
    bool promising =
        saving_of(binding, key_size) > HIT_TICKS / 4 && (found || was_sighted(key, key_size));
    int64_t evidence =
        (int64_t)RACY_LOAD(ledger->evidence) + (promising ? EVIDENCE_PER_REPEAT : -1);
    uint32_t wait = RACY_LOAD(ledger->wait);
    RACY_STORE(ledger->evidence, (uint32_t)smaller(larger(evidence, 0), EVIDENCE_NEEDED));
    if (wait) {
        RACY_STORE(ledger->wait, wait - 1);
    } else if (evidence >= EVIDENCE_NEEDED) {
        come_back(binding);
    }
}

/*
 * The first misses run cold, between page faults, so a function may be far cheaper than it seemed.
 * One that was dear over many of them is spared: a trial could miss its few costly arguments.
 */
static void consider_trial(struct binding *binding)
{
    struct ledger *ledger = &binding->ledger;
    if (RACY_LOAD(ledger->tried) || (RACY_LOAD(ledger->timings) >= TIMINGS_AVERAGED &&
                                     RACY_LOAD(ledger->cost) > PLAINLY_DEAR_TICKS)) {
        return;
    }
    RACY_ADD(ledger->hit_run, 1);
    int64_t hits = (int64_t)RACY_LOAD(ledger->hit_run) * PROFIT_HITS_PER_NOTE;
    int64_t price = (int64_t)RACY_LOAD(ledger->cost) * TIMINGS_AVERAGED;
    if (hits >= HITS_BEFORE_TRIAL && hits * HIT_TICKS / LOSS_SHARE >= price) {
        RACY_STORE(ledger->timings, 0);
        RACY_STORE(ledger->tried, true);
        RACY_STORE(ledger->on_trial, true);
        RACY_STORE(binding->server, call_serve);
    }
}

static void end_trial(struct binding *binding)
{
    RACY_STORE(binding->ledger.on_trial, false);
    if (!profit_is_aside(binding)) {
        RACY_STORE(binding->server, binding->usual_server);
    }
}

void profit_note_hits(struct binding *binding, size_t size)
{
    if (settings.adapt && !profit_is_aside(binding)) {
        RACY_STORE(binding->ledger.miss_run, 0);
        int64_t saving = saving_of(binding, size);
        /* A few timings are too little to end caching on. */
        if (saving > 0 || RACY_LOAD(binding->ledger.timings) >= TIMINGS_AVERAGED) {
            earn(binding, saving * PROFIT_HITS_PER_NOTE);
        }
        consider_trial(binding);
    }
}

void profit_note_waste(struct binding *binding, size_t size)
{
    int64_t loss = MISS_TICKS + (int64_t)size / BYTES_PER_TICK -
                   (int64_t)RACY_LOAD(binding->ledger.cost) / LOSS_SHARE;
    if (settings.adapt && loss > 0 && !profit_is_aside(binding)) {
        earn(binding, -loss);
    }
}

enum outcome profit_note_miss(struct binding *binding, const void *key, size_t key_size,
                              size_t size)
{
    if (!settings.adapt) {
        return OUTCOME_MISS;
    }
    if (profit_is_aside(binding)) {
        return BYPASS_UNPROFITABLE;
    }
    profit_note_waste(binding, size);
    /* However cheap its misses are beside the call, a scan gets only half of the table. */
    if (RACY_LOAD(binding->ledger.miss_run) < settings.table.entries / 2) {
        RACY_ADD(binding->ledger.miss_run, 1);
        return OUTCOME_MISS;
    }
    return was_sighted(key, key_size) ? OUTCOME_MISS : BYPASS_ONE_PASS;
}

/* A plain mean, since a few costly arguments may be all that matters. The cold first is dropped. */
static void note_timing(struct binding *binding, int64_t ticks)
{
    struct ledger *ledger = &binding->ledger;
    uint32_t timings = RACY_LOAD(ledger->timings);
    int64_t cost = RACY_LOAD(ledger->cost);
    cost += (smaller(larger(ticks, 0), UINT32_MAX) - cost) / larger(timings, 1);
    RACY_STORE(ledger->cost, (uint32_t)cost);
    RACY_STORE(ledger->timings, (uint16_t)(timings + (timings < TIMINGS_AVERAGED)));
    RACY_STORE(ledger->hit_run, 0);
    if (timings == TIMINGS_AVERAGED && profit_is_on_trial(binding)) {
        end_trial(binding);
    }
    if (profit_is_aside(binding)) {
        set_weight(binding);
    }
}

static void do_nothing(void)
{
}

static int64_t time_call(struct frame *frame, void *target, const struct convention *convention)
{
    uint64_t began = processor_ticks();
    processor_call(frame, target, convention);
    return (int64_t)(processor_ticks() - began);
}

void profit_call(struct binding *binding, struct frame *frame)
{
    bool timed = settings.adapt && (RACY_LOAD(binding->ledger.timings) < TIMINGS_AVERAGED ||
                                    profit_is_on_trial(binding) || profit_roll(MISSES_PER_TIMING));
    if (!timed) {
        processor_call(frame, binding->target, &binding->plan->convention);
        return;
    }
    static const struct convention plain;
    int64_t overhead = time_call(frame, (void *)do_nothing, &plain);
    note_timing(binding, time_call(frame, binding->target, &binding->plan->convention) - overhead);
}
