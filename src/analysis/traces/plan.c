/* Collects the caches to compare, adds those that a page needs, and makes their trials. */
#include "analysis/traces/plan.h"

#include "cache/bounds.h"
#include "cache/geometry.h"
#include "model/bounds.h"
#include "record/options.h"
#include "util/display.h"
#include "util/fail.h"

#include <math.h>

bool variants_differ_only_in_ways(const struct variant *one, const struct variant *other)
{
    return one->config.policy.kind == other->config.policy.kind &&
           one->config.policy.depth == other->config.policy.depth && one->size == other->size &&
           one->full == other->full && one->config.rehash == other->config.rehash &&
           one->config.by_accesses == other->config.by_accesses;
}

const char *variant_rehash(const struct variant *variant)
{
    if (!variant->config.by_accesses) {
        return options_rehash_name(variant->config.rehash);
    }
    return variant->config.rehash == SACACHE_REHASH_FULL ? "full by accesses"
                                                         : "incremental by accesses";
}

char *variant_describe(const struct variant *variant)
{
    const struct model_config *config = &variant->config;
    return must_format("%s, %s entries, %s way%s, rehash %s", policy_name(config->policy).text,
                       display_count(config->entries).text, display_count(config->ways).text,
                       config->ways == 1 ? "" : "s", variant_rehash(variant));
}

struct spread variant_spread(const struct variant *variant)
{
    struct spread spread = {.least = UINT64_MAX};
    double count = (double)variant->trial_count;
    for (size_t i = 0; i < variant->trial_count; i++) {
        uint64_t misses = variant->trials[i].total.misses;
        spread.least = misses < spread.least ? misses : spread.least;
        spread.most = misses > spread.most ? misses : spread.most;
        spread.mean += (double)misses;
    }
    spread.mean /= count;
    double squares = 0;
    for (size_t i = 0; i < variant->trial_count; i++) {
        squares += pow((double)variant->trials[i].total.misses - spread.mean, 2);
    }
    spread.deviation = count > 1 ? sqrt(squares / (count - 1)) : 0;
    return spread;
}

void plan_check_size(size_t trials)
{
    if (trials > PLAN_TRIALS_MAX) {
        fail_usage("the lists and seeds make more than the limit of %d caches", PLAN_TRIALS_MAX);
    }
}

void plan_add(struct plan *plan, struct variant variant)
{
    struct model_config *config = &variant.config;
    if (variant.full) {
        config->ways = (uint32_t)variant.size;
        config->rehash = SACACHE_REHASH_OFF;
    }
    config->entries = geometry_round_up(variant.size, config->ways);
    uint64_t widest = plan->delta >= 0 ? bounds_smaller_cache(config->entries, plan->delta) : 0;
    if (config->policy.kind == POLICY_KEEP && larger(widest, config->ways) > SACACHE_WAYS_MAX) {
        fail_usage("the policy keep has at most %d ways, and so cannot be the fully associative "
                   "cache of --ways full or --delta at this size",
                   SACACHE_WAYS_MAX);
    }
    config->seed = plan->settings.seed;
    config->rehash_period = replay_rehash_period(plan->period, &plan->settings, config->entries);
    if (config->rehash == SACACHE_REHASH_OFF) {
        config->rehash_period = 0;
        config->by_accesses = false;
    }
    for (size_t i = 0; i < plan->variant_count; i++) {
        const struct variant *other = &plan->variants[i];
        if (variants_differ_only_in_ways(&variant, other) && config->ways == other->config.ways) {
            return;
        }
    }
    variant.trial_count = variant.full ? 1 : plan->seed_count;
    plan->trial_count += variant.trial_count;
    plan_check_size(plan->trial_count);
    plan->variants = must_resize(plan->variants, plan->variant_count + 1, sizeof *plan->variants);
    plan->variants[plan->variant_count++] = variant;
}

static size_t count_on_same_line(const struct plan *plan, const struct variant *variant)
{
    size_t count = 0;
    for (size_t i = 0; i < plan->variant_count; i++) {
        count += variants_differ_only_in_ways(variant, &plan->variants[i]);
    }
    return count;
}

/* Each size gets OPT, and a line over the ways if none was asked for. */
static void add_for_page(struct plan *plan)
{
    for (size_t i = 0; i < plan->listed_count; i++) {
        struct variant variant = plan->variants[i];
        bool has_line = false;
        for (size_t j = 0; j < plan->variant_count; j++) {
            const struct variant *other = &plan->variants[j];
            has_line |= other->size == variant.size && count_on_same_line(plan, other) > 1;
        }
        plan_add(plan, (struct variant){
                           .size = variant.size,
                           .full = true,
                           .config.policy.kind = POLICY_OPT,
                       });
        variant.full = false;
        for (uint32_t ways = 1; !has_line && ways <= SACACHE_WAYS_MAX && ways <= variant.size;
             ways *= 2) {
            variant.config.ways = ways;
            plan_add(plan, variant);
        }
    }
}

/* Those that were asked for, or else one that only the chart has. */
static void choose_maps(struct plan *plan)
{
    size_t count = 0;
    for (size_t i = 0; i < plan->variant_count && count < PLAN_MAPS_MAX; i++) {
        struct variant *variant = &plan->variants[i];
        bool stands_in = count == 0 && variant->config.ways == geometry_auto_ways(variant->size);
        variant->mapped = !variant->full && (i < plan->listed_count || stands_in);
        count += variant->mapped;
    }
}

static void make_trials(struct plan *plan, bool names_functions)
{
    struct trial *trial = plan->trials = must_allocate(plan->trial_count, sizeof *plan->trials);
    for (size_t i = 0; i < plan->variant_count; i++) {
        struct variant *variant = &plan->variants[i];
        bool listed = i < plan->listed_count;
        variant->trials = trial;
        for (size_t seed = 0; seed < variant->trial_count; seed++, trial++) {
            trial->config = variant->config;
            trial->config.seed += seed;
            trial->by_set = (listed && plan->by_set) || (seed == 0 && variant->mapped);
            trial->by_function = listed && names_functions;
            if (listed && plan->delta >= 0) {
                trial->baseline_entries = bounds_smaller_cache(trial->config.entries, plan->delta);
            }
        }
    }
}

void plan_finish(struct plan *plan, bool has_page, bool recorded)
{
    plan->listed_count = plan->variant_count;
    if (has_page) {
        add_for_page(plan);
        choose_maps(plan);
    }
    make_trials(plan, plan->by_function || (has_page && recorded));
}
