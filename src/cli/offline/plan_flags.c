/* Expands the lists of `sacache sim` into one cache for each combination. */

#include "cache/geometry.h"
#include "cli/offline/flags.h"
#include "util/fail.h"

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
    struct policy policy; /* if the flags name none */
    size_t too_wide;      /* combinations with more ways than entries */
};

static struct policy parse_policy(const char *text, struct policy policy)
{
    if (text && !policy_parse(text, &policy)) {
        arguments_refuse("policy", text,
                         "lru, keep, s3fifo, lru-K (such as lru-2), lfu, lfu-resident, fifo, "
                         "clock, fwf, reuse or opt");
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
    const struct sacache_config *settings = &planner->plan.settings;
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
        plan_add(&planner->plan, variant);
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
        plan_check_size(total *= lists[i].count);
    }
    for (size_t combination = 0; combination < total; combination++) {
        const char *words[DIMENSION_COUNT];
        size_t rest = combination;
        for (int i = DIMENSION_COUNT - 1; i >= 0; rest /= lists[i--].count) {
            words[i] = lists[i].items[rest % lists[i].count];
        }
        add_combination(planner, words);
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
        (plan->period.amount || arguments_value(arguments, "rehash-by"))) {
        warn_user("nothing rehashes without --rehash full or --rehash incremental");
    }
}

struct plan plan_from_flags(const struct arguments *arguments, const struct input *input)
{
    struct planner planner = {
        .plan.seed_count = flag_count(arguments, "seeds", 1, PLAN_TRIALS_MAX),
        .plan.delta = flag_share(arguments, "delta", -1),
        .plan.by_set = arguments_switch(arguments, "by-set"),
        .plan.by_function = arguments_switch(arguments, "by-function"),
        .plan.curve = arguments_switch(arguments, "curve"),
        .plan.settings = input_settings(input),
        .policy.kind = policy_of_table(input->reader.recording.policy).kind,
        .plan.period = flag_period(arguments),
    };
    struct plan *plan = &planner.plan;
    bool recorded = input_is_recording(input);
    if (plan->by_function && !recorded) {
        fail("%s: names no functions, which --by-function needs. A trace from SACACHE_TRACE does",
             input->name);
    }
    plan->settings.seed = values_seed(arguments_value(arguments, "seed"), plan->settings.seed);
    plan->settings.rehash = recorded ? plan->settings.rehash : SACACHE_REHASH_OFF;
    add_combinations(&planner, arguments);
    check_combinations(&planner, arguments);
    plan_finish(plan, arguments_value(arguments, "html") != NULL, recorded);
    return *plan;
}
