/* Doubles the ways, then the entries, until LRU is within the tolerance. Then the policies. */
#include "analysis/traces/sizing.h"

#include "cache/bounds.h"
#include "cache/geometry.h"
#include "util/fail.h"

#include <math.h>
#include <stdlib.h>

#define GAIN_MIN 0.01

enum {
    HALVINGS = 3,
    ENTRIES_MIN = 16,    /* of a smaller cache that is worth a row */
    STEPS_TO_A_PASS = 4, /* more would waste work on ways that are not needed, and take memory */
};

/* LRU with the question's rehashing and first seed. */
static struct model_config lru_config(const struct question *question, uint64_t size, uint32_t ways)
{
    uint64_t entries = geometry_round_up(size, ways);
    return (struct model_config){
        .policy.kind = POLICY_LRU,
        .entries = entries,
        .ways = ways,
        .rehash = question->settings.rehash,
        .rehash_period = replay_rehash_period(question->period, &question->settings, entries),
        .seed = question->settings.seed,
    };
}

static bool has_step(const struct sizing *sizing, size_t step)
{
    return step < SIZING_STEPS_MAX && UINT64_C(1) << step <= sizing->entries;
}

/* The most of `misses` and those under the other seeds, since each run draws its own hash. */
static uint64_t worst_misses(struct replay *replay, const struct question *question,
                             struct model_config config, uint64_t misses)
{
    size_t count = question->seed_count - 1;
    if (count == 0) {
        return misses;
    }
    struct trial *trials = must_allocate(count, sizeof *trials);
    for (size_t i = 0; i < count; i++) {
        trials[i].config = config;
        trials[i].config.seed += i + 1;
    }
    replay_run(replay, trials, count);
    for (size_t i = 0; i < count; i++) {
        misses = trials[i].total.misses > misses ? trials[i].total.misses : misses;
        trial_release(&trials[i]);
    }
    free(trials);
    return misses;
}

static void take_steps(struct sizing *sizing, struct replay *replay,
                       const struct question *question)
{
    struct trial trials[STEPS_TO_A_PASS] = {0};
    size_t count = 0;
    for (size_t step = sizing->step_count; count < STEPS_TO_A_PASS && has_step(sizing, step);
         step++) {
        trials[count++].config = lru_config(question, sizing->entries, UINT32_C(1) << step);
    }
    replay_run(replay, trials, count);
    for (const struct trial *trial = trials; trial < trials + count && !sizing->met; trial++) {
        struct step *step = &sizing->steps[sizing->step_count++];
        *step = (struct step){trial->config.ways, trial->config.entries, trial->total.misses,
                              trial->total.full_lru_misses};
        if (step_excess(step) <= question->tolerance) {
            step->misses = worst_misses(replay, question, trial->config, step->misses);
        }
        sizing->met = step_excess(step) <= question->tolerance;
    }
    for (size_t i = 0; i < count; i++) {
        trial_release(&trials[i]);
    }
}

static void choose(struct size_advice *advice, const struct sizing *sizing)
{
    for (size_t i = 0; i < sizing->step_count && !advice->met; i++) {
        const struct step *step = &sizing->steps[i];
        advice->met = sizing->met && i + 1 == sizing->step_count;
        if (advice->met || !advice->chosen.ways ||
            step_excess(step) < step_excess(&advice->chosen)) {
            advice->chosen = *step;
        }
    }
}

/*
 * A working set that only just fits overfills sets of any size. The paper's answer is a larger
 * cache, so that is tried until it is met, and once more if it takes unusually many ways.
 */
static bool wants_larger(const struct size_advice *advice, const struct sizing *last)
{
    bool is_wide = advice->chosen.entries == last->entries &&
                   advice->chosen.ways > geometry_auto_ways(last->entries);
    return (!advice->met || is_wide) && advice->sizing_count < ADVICE_SIZINGS_MAX &&
           2 * last->entries <= SACACHE_ENTRIES_MAX;
}

struct size_advice size_advice_find(struct replay *replay, const struct question *question)
{
    replay_keep(replay);
    replay_run(replay, NULL, 0);
    struct size_advice advice = {.knee = curve_knee(&replay->curve, question->tolerance)};
    uint64_t entries = question->entries ? question->entries : 1;
    while (!question->entries && entries < advice.knee) {
        entries *= 2;
    }
    for (bool more = advice.knee > 0; more; entries *= 2) {
        struct sizing *sizing = &advice.sizings[advice.sizing_count++];
        sizing->entries = entries;
        while (!sizing->met && has_step(sizing, sizing->step_count)) {
            take_steps(sizing, replay, question);
        }
        choose(&advice, sizing);
        more = !question->entries && wants_larger(&advice, sizing);
    }
    return advice;
}

static void judge(struct comparison *size, const struct question *question)
{
    size->best = SACACHE_POLICY_LRU;
    for (enum sacache_policy policy = 0; policy < (int)POLICY_COUNT; policy++) {
        size->wins[policy] = -comparison_change(size, policy) > fmax(question->tolerance, GAIN_MIN);
        if (size->wins[policy] && size->misses[policy] < size->misses[size->best]) {
            size->best = policy;
        }
    }
}

uint64_t policy_advice_period(const struct question *question, enum sacache_policy policy,
                              uint64_t entries)
{
    uint64_t period = replay_rehash_period(question->period, &question->settings, entries);
    bool is_default =
        !question->period.amount && period == GEOMETRY_DEFAULT_PERIOD_FACTOR * entries;
    return is_default ? geometry_period_factor(policy) * entries : period;
}

static void add_size(struct policy_advice *advice, uint64_t entries, uint32_t ways)
{
    advice->sizes[advice->size_count++] = (struct comparison){.entries = entries, .ways = ways};
}

/* Where the curve flattens no policy can gain, but the user may not have that much memory. */
static void add_smaller_sizes(struct policy_advice *advice, uint64_t entries, uint64_t recorded)
{
    for (int halving = 0; halving < HALVINGS && entries / 2 >= ENTRIES_MIN; halving++) {
        entries /= 2;
        add_size(advice, entries, geometry_auto_ways(entries));
    }
    if (recorded >= ENTRIES_MIN && recorded < entries) {
        add_size(advice, recorded, geometry_auto_ways(recorded));
    }
}

struct policy_advice policy_advice_find(struct replay *replay, const struct question *question,
                                        const struct step *chosen)
{
    /* On a loop LRU does best with few ways, but the others need room for their two parts. */
    uint32_t usual_ways = geometry_auto_ways(chosen->entries);
    struct policy_advice advice = {0};
    add_size(&advice, chosen->entries, chosen->ways > usual_ways ? chosen->ways : usual_ways);
    if (!question->entries) {
        add_smaller_sizes(&advice, chosen->entries, question->settings.entries);
    }
    struct trial trials[POLICY_COUNT * COMPARISONS_MAX] = {0};
    size_t trial_count = POLICY_COUNT * advice.size_count;
    for (size_t i = 0; i < trial_count; i++) {
        const struct comparison *size = &advice.sizes[i / POLICY_COUNT];
        struct model_config *config = &trials[i].config;
        *config = lru_config(question, size->entries, size->ways);
        config->policy = policy_of_table(i % POLICY_COUNT);
        config->rehash_period = policy_advice_period(question, i % POLICY_COUNT, config->entries);
    }
    replay_run(replay, trials, trial_count);
    for (size_t i = 0; i < trial_count; i++) {
        struct comparison *size = &advice.sizes[i / POLICY_COUNT];
        size->entries = trials[i].config.entries;
        size->misses[i % POLICY_COUNT] = trials[i].total.misses;
        trial_release(&trials[i]);
    }
    for (size_t i = 0; i < advice.size_count; i++) {
        judge(&advice.sizes[i], question);
    }
    struct comparison *first = advice.sizes;
    for (size_t i = 0; i < POLICY_COUNT; i++) {
        if (first->wins[i]) {
            first->misses[SACACHE_POLICY_LRU] =
                smaller(chosen->misses, first->misses[SACACHE_POLICY_LRU]);
            first->misses[i] = worst_misses(replay, question, trials[i].config, first->misses[i]);
        }
    }
    judge(first, question);
    return advice;
}
