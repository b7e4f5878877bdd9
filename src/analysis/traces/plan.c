/* Expands the lists of `sacache sim` into one cache for each combination. */
#include "analysis/traces/plan.h"

#include "cache/geometry.h"
#include "cli/offline/flag_values.h"
#include "model/bounds.h"
#include "record/quantity.h"
#include "util/fail.h"

#include <stdlib.h>

enum dimension {
    POLICIES,
    ENTRIES,
    REHASHES,
    COUNTERS,
    WAYS, /* varies fastest */
    DIMENSION_COUNT
};

struct planner {
    struct plan plan;
    struct sacache_config settings; /* for what the flags leave open */
    struct policy policy;           /* the same */
    const char *period;
    size_t too_wide; /* combinations with more ways than entries */
};

static void refuse_size(void)
{
    fail_usage("the lists and seeds make more than the limit of %d caches", PLAN_TRIALS_MAX);
}

/* Takes `size`, `full`, and the policy, ways and rehashing; passes over what is already there. */
static void add_variant(struct planner *planner, struct variant variant)
{
    struct model_config *config = &variant.config;
    if (variant.full) {
        config->ways = (uint32_t)variant.size;
        config->rehash = SACACHE_REHASH_OFF;
    }
    config->entries = geometry_round_up(variant.size, config->ways);
    config->seed = planner->settings.seed;
    config->rehash_period = values_period(planner->period, &planner->settings, config->entries);
    if (config->rehash == SACACHE_REHASH_OFF) {
        config->rehash_period = 0;
        config->by_accesses = false;
    }
    struct plan *plan = &planner->plan;
    for (size_t i = 0; i < plan->variant_count; i++) {
        const struct variant *other = &plan->variants[i];
        if (variants_differ_only_in_ways(&variant, other) && config->ways == other->config.ways) {
            return;
        }
    }
    variant.trial_count = variant.full ? 1 : plan->seed_count;
    plan->trial_count += variant.trial_count;
    if (plan->trial_count > PLAN_TRIALS_MAX) {
        refuse_size();
    }
    plan->variants = must_resize(plan->variants, plan->variant_count + 1, sizeof *plan->variants);
    plan->variants[plan->variant_count++] = variant;
}

static struct policy parse_policy(const char *text, struct policy policy)
{
    if (text && !policy_parse(text, &policy)) {
        arguments_refuse(
            "policy", text,
            "lru, s3fifo, lru-K (such as lru-2), lfu, lfu-resident, fifo, clock, fwf, reuse "
            "or opt");
    }
    return policy;
}

static bool parse_counter(const char *text)
{
    if (text && !quantity_is_word(text, "misses") && !quantity_is_word(text, "accesses")) {
        arguments_refuse("rehash-by", text, "misses or accesses");
    }
    return text && quantity_is_word(text, "accesses");
}

static uint32_t parse_ways(const char *text, uint64_t entries, uint32_t recorded)
{
    if (!text && recorded > 0 && recorded <= entries) {
        return recorded;
    }
    if (!text || quantity_is_word(text, "auto")) {
        return geometry_auto_ways(entries);
    }
    uint64_t ways = 0;
    if (!quantity_parse_count(text, &ways) || ways < 1 || ways > SACACHE_ENTRIES_MAX) {
        arguments_refuse("ways", text, "full, auto, or a whole number from 1 to the entries");
    }
    return (uint32_t)ways;
}

static void add_combination(struct planner *planner, const char *const *words)
{
    const struct sacache_config *settings = &planner->settings;
    struct variant variant = {
        .size = values_count("entries", words[ENTRIES], settings->entries, SACACHE_ENTRIES_MAX),
        .full = words[WAYS] && quantity_is_word(words[WAYS], "full"),
        .config.policy = parse_policy(words[POLICIES], planner->policy),
        .config.rehash = values_rehash(words[REHASHES], settings->rehash),
        .config.by_accesses = parse_counter(words[COUNTERS]),
    };
    if (!variant.full) {
        variant.config.ways = parse_ways(words[WAYS], variant.size, settings->ways);
    }
    if (variant.config.ways > variant.size) {
        planner->too_wide++;
    } else {
        add_variant(planner, variant);
    }
}

static void add_combinations(struct planner *planner, const struct arguments *arguments)
{
    static const char *const flags[DIMENSION_COUNT] = {
        [POLICIES] = "policy",    [ENTRIES] = "entries", [REHASHES] = "rehash",
        [COUNTERS] = "rehash-by", [WAYS] = "ways",
    };
    struct list lists[DIMENSION_COUNT];
    size_t total = 1;
    for (int i = 0; i < DIMENSION_COUNT; i++) {
        lists[i] = values_list(arguments, flags[i]);
        if ((total *= lists[i].count) > PLAN_TRIALS_MAX) {
            refuse_size();
        }
    }
    for (size_t combination = 0; combination < total; combination++) {
        const char *words[DIMENSION_COUNT];
        size_t rest = combination;
        for (int i = DIMENSION_COUNT - 1; i >= 0; rest /= lists[i--].count) {
            words[i] = lists[i].items[rest % lists[i].count];
        }
        add_combination(planner, words);
    }
    for (int i = 0; i < DIMENSION_COUNT; i++) {
        values_release(&lists[i]);
    }
}

static void check_combinations(const struct planner *planner, const struct arguments *arguments)
{
    const struct plan *plan = &planner->plan;
    if (plan->variant_count == 0) {
        fail_usage("--ways is above --entries, but a set cannot be larger than the cache");
    }
    if (planner->too_wide) {
        warn_user("left out %zu cache%s with more ways than entries", planner->too_wide,
                  planner->too_wide == 1 ? "" : "s");
    }
    bool rehashes = false;
    for (size_t i = 0; i < plan->variant_count; i++) {
        rehashes |= plan->variants[i].config.rehash != SACACHE_REHASH_OFF;
    }
    if (!rehashes && !arguments_value(arguments, "rehash") &&
        (planner->period || arguments_value(arguments, "rehash-by"))) {
        warn_user("nothing rehashes without --rehash full or --rehash incremental");
    }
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
static void add_for_page(struct planner *planner)
{
    struct plan *plan = &planner->plan;
    for (size_t i = 0; i < plan->listed_count; i++) {
        struct variant variant = plan->variants[i];
        bool has_line = false;
        for (size_t j = 0; j < plan->variant_count; j++) {
            const struct variant *other = &plan->variants[j];
            has_line |= other->size == variant.size && count_on_same_line(plan, other) > 1;
        }
        add_variant(planner, (struct variant){
                                 .size = variant.size,
                                 .full = true,
                                 .config.policy.kind = POLICY_OPT,
                             });
        variant.full = false;
        for (uint32_t ways = 1; !has_line && ways <= SACACHE_WAYS_MAX && ways <= variant.size;
             ways *= 2) {
            variant.config.ways = ways;
            add_variant(planner, variant);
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

struct plan plan_make(const struct arguments *arguments, const struct input *input)
{
    struct planner planner = {
        .plan.seed_count = flag_count(arguments, "seeds", 1, PLAN_TRIALS_MAX),
        .plan.delta = flag_share(arguments, "delta", -1),
        .plan.by_set = arguments_switch(arguments, "by-set"),
        .plan.by_function = arguments_switch(arguments, "by-function"),
        .plan.curve = arguments_switch(arguments, "curve"),
        .settings = input_settings(input),
        .policy.kind =
            input->reader.recording.policy == SACACHE_POLICY_S3FIFO ? POLICY_S3FIFO : POLICY_LRU,
        .period = arguments_value(arguments, "rehash-period"),
    };
    struct plan *plan = &planner.plan;
    bool recorded = input_is_recording(input);
    bool has_page = arguments_value(arguments, "html") != NULL;
    if (plan->by_function && !recorded) {
        fail("%s: names no functions, which --by-function needs. A trace from SACACHE_TRACE does",
             input->name);
    }
    planner.settings.seed = values_seed(arguments_value(arguments, "seed"), planner.settings.seed);
    planner.settings.rehash = recorded ? planner.settings.rehash : SACACHE_REHASH_OFF;
    add_combinations(&planner, arguments);
    check_combinations(&planner, arguments);
    plan->listed_count = plan->variant_count;
    if (has_page) {
        add_for_page(&planner);
        choose_maps(plan);
    }
    make_trials(plan, plan->by_function || (has_page && recorded));
    return *plan;
}

void plan_release(struct plan *plan)
{
    for (size_t i = 0; i < plan->trial_count; i++) {
        trial_release(&plan->trials[i]);
    }
    free(plan->trials);
    free(plan->variants);
}
