/* Names a simulated cache, and sums up its misses over the seeds. */
#include "analysis/traces/variant.h"

#include "record/options.h"
#include "util/display.h"
#include "util/fail.h"

#include <math.h>

static bool same_policy(struct policy one, struct policy other)
{
    return one.kind == other.kind && one.depth == other.depth;
}

bool variants_differ_only_in_ways(const struct variant *one, const struct variant *other)
{
    return same_policy(one->config.policy, other->config.policy) && one->size == other->size &&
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
