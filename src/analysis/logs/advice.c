/* The rules by which counts become advice. */
#include "analysis/logs/advice.h"

#include "cache/geometry.h"
#include "record/counters.h"
#include "util/display.h"
#include "util/fail.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Shares of a whole, as "one in N", below which a thing is not worth a change. */
enum {
    EXCESS_MISSES_SHARE = 100,
    REASON_SHARE = 10,
    CAPACITY_SHARE = 20,
    S3FIFO_SHARE = 10,
};

enum {
    S3FIFO_WAYS_MIN = 8
};

/* The reasons for a bypass that a user can do something about, or may wonder at. */
static const struct remedy {
    enum outcome reason;
    const char *remedy;
} remedies[] = {
    {BYPASS_RECENTLY_CHANGED, "A file is cached once it has been still for 2 seconds."},
    {BYPASS_NOT_A_FILE, NULL},
    {BYPASS_DIRECT_IO, "The program may have a switch for O_DIRECT."},
    {BYPASS_EXCLUDED, "See whether SACACHE_PATHS and SACACHE_EXCLUDE are as you meant them."},
    {BYPASS_TOO_LARGE, "Raise SACACHE_BLOCK."},
    {BYPASS_NO_MEMORY, "Lower SACACHE_ENTRIES, or raise the process's limit."},
    {BYPASS_TTL_ZERO, "Raise SACACHE_TTL."},
    {BYPASS_SHARED_MEMORY, "Files under --stable need no check."},
    {BYPASS_SERVER_CLOCK, "Files under --stable are cached at once."},
    {BYPASS_NETWORK_MOUNT, "Files under --stable are cached there too."},
    {BYPASS_ONE_PASS, NULL},
    {BYPASS_UNPROFITABLE, NULL},
};

const char *advice_remedy(const char *reason_name)
{
    for (size_t i = 0; i < sizeof remedies / sizeof *remedies; i++) {
        if (strcmp(bypass_name(remedies[i].reason), reason_name) == 0) {
            return remedies[i].remedy;
        }
    }
    return NULL;
}

/* Takes over `setting`. */
PRINTF_LIKE(4)
static void suggest(struct advice *advice, const char *topic, char *setting, const char *format,
                    ...)
{
    char *text = MUST_FORMAT_REST(format);
    advice->items = must_resize(advice->items, advice->count + 1, sizeof *advice->items);
    advice->items[advice->count++] = (struct advice_item){topic, text, setting, false};
}

void advice_on_function(struct advice *advice, const struct function_counts *function)
{
    if (function_reason_calls(function, bypass_name(BYPASS_MISMATCH))) {
        suggest(advice, "verify_failed", NULL,
                "%s gave a result that differed from the cached one. It is not pure, or its data "
                "changed within SACACHE_TTL: do not cache it as it is.",
                function->name);
    } else if (function->calls == 0) {
        suggest(advice, function->found ? "never_called" : "never_found", NULL, "%s was %s.",
                function->name, function->found ? EXPLAIN_NEVER_CALLED : EXPLAIN_NEVER_FOUND);
    }
}

static void advise_on_reasons(struct advice *advice, const struct function_counts *all)
{
    for (size_t i = 0; i < sizeof remedies / sizeof *remedies; i++) {
        const char *name = bypass_name(remedies[i].reason);
        uint64_t calls = function_reason_calls(all, name);
        if (calls > all->calls / REASON_SHARE) {
            const char *remedy = remedies[i].remedy;
            suggest(advice, name, NULL, "%s of the calls bypassed the cache: %s.%s%s",
                    display_percent(calls, all->calls).text, bypass_explanation(remedies[i].reason),
                    remedy ? " " : "", remedy ? remedy : "");
            advice->items[advice->count - 1].only_for_scripts = !remedy;
        }
    }
}

static char *larger_table(const struct sacache_config *config)
{
    return config->entries * 2 <= SACACHE_ENTRIES_MAX
               ? must_format("SACACHE_ENTRIES=%" PRIu64, config->entries * 2)
               : NULL;
}

static bool has_excess_misses(const uint64_t *totals)
{
    uint64_t ideal = totals[COUNT_FULL_LRU_MISSES];
    return totals[COUNT_CONFLICT] > 0 && totals[COUNT_MISSES] > ideal + ideal / EXCESS_MISSES_SHARE;
}

/* The likeliest cause first: too few ways, then rehashing that costs more than it mends. */
static void advise_on_conflicts(struct advice *advice, const struct table_kind *kind)
{
    const struct sacache_config *config = &kind->config;
    uint32_t enough_ways = geometry_auto_ways(config->entries);
    bool rehashed = kind->totals[COUNT_REHASHES] > 0;
    char *finding = must_format(
        "With %s entries in sets of %" PRIu32 " %s, there were %s conflict misses.",
        display_count(config->entries).text, config->ways, config->ways == 1 ? "way" : "ways",
        display_count(kind->totals[COUNT_CONFLICT]).text);
    if (config->ways < enough_ways) {
        suggest(advice, "more_ways", must_format("SACACHE_WAYS=%" PRIu32, enough_ways),
                "%s Sets this small overfill while others have room. Use more ways:", finding);
    } else if (rehashed &&
               config->rehash_period / GEOMETRY_DEFAULT_PERIOD_FACTOR < config->entries) {
        suggest(advice, "longer_period",
                must_format("SACACHE_REHASH_PERIOD=%dx", GEOMETRY_DEFAULT_PERIOD_FACTOR),
                "%s Each rehash drops entries that were in use. Rehash less often:", finding);
    } else if (rehashed && config->rehash == SACACHE_REHASH_FULL) {
        suggest(advice, "incremental_rehash", must_format("SACACHE_REHASH=incremental"),
                "%s Each full rehash empties the table. Keep the entries in use:", finding);
    } else if (config->rehash == SACACHE_REHASH_OFF &&
               kind->totals[COUNT_MISSES] / GEOMETRY_DEFAULT_PERIOD_FACTOR > config->entries) {
        suggest(advice, "rehash", must_format("SACACHE_REHASH=incremental"),
                "%s Under one hash an overfull set stays overfull. Let the table draw new ones:",
                finding);
    } else {
        suggest(
            advice, "more_room", larger_table(config),
            "%s The ways suffice, but the table is so full that some sets overflow. Give it room:",
            finding);
    }
    free(finding);
}

/* A log cannot tell first requests from capacity misses, so these say "may". */
static void advise_on_capacity(struct advice *advice, const struct table_kind *kind)
{
    uint64_t to_fill = kind->config.entries;
    uint64_t ideal = kind->totals[COUNT_FULL_LRU_MISSES];
    uint64_t requests = kind->totals[COUNT_REQUESTS];
    if (kind->totals[COUNT_EVICTIONS] <= kind->totals[COUNT_CONFLICT] || ideal <= to_fill) {
        return;
    }
    if (ideal - to_fill > requests / CAPACITY_SHARE) {
        suggest(advice, "more_entries", larger_table(&kind->config),
                "The table of %s entries overflowed, and even a full LRU would miss %s of the "
                "requests. A larger one may help; 'sacache advise' tells the best size from a "
                "trace. Or try:",
                display_count(to_fill).text, display_percent(ideal, requests).text);
    }
    if (ideal - to_fill >= requests / S3FIFO_SHARE && kind->policy == SACACHE_POLICY_LRU &&
        kind->config.ways >= S3FIFO_WAYS_MIN) {
        suggest(advice, "s3fifo", must_format("SACACHE_POLICY=s3fifo"),
                "A loop or a scan larger than the table defeats LRU, so S3-FIFO may miss less in "
                "the same memory. 'sacache advise TRACE --entries %" PRIu64
                "' measures it. Or try:",
                to_fill);
    }
}

void advice_on_table(struct advice *advice, const struct table_kind *kind)
{
    if (kind->outgrew_memory && has_excess_misses(kind->totals)) {
        suggest(advice, "more_memory", NULL,
                "The shared table ran out of memory, and dropped entries that their sets had room "
                "for. Raise SACACHE_MEMORY.");
    } else if (has_excess_misses(kind->totals)) {
        advise_on_conflicts(advice, kind);
    }
    advise_on_capacity(advice, kind);
}

static void advise_on_absence(struct advice *advice, const struct merged *merged)
{
    if (merged->function_count == 0) {
        suggest(advice, "no_calls", NULL,
                "No selected function was called. The program may map its files or make its own "
                "system calls, or it may repeat other work, which 'sacache suggest' finds.");
    } else if (merged->all->hits == 0 && merged->all->misses > 0 &&
               merged->totals[COUNT_EVICTIONS] == 0) {
        suggest(advice, "no_reuse", NULL,
                "No cached call was repeated while its result was fresh.%s",
                merged->table_kinds[0].shared
                    ? ""
                    : " Each process has a table of its own, unless you give --share or --stable.");
    }
}

struct advice advice_for(const struct merged *merged)
{
    struct advice advice = {0};
    for (size_t i = 0; i < merged->function_count; i++) {
        advice_on_function(&advice, &merged->functions[i]);
    }
    advise_on_reasons(&advice, merged->all);
    for (size_t i = 0; i < merged->table_kind_count; i++) {
        advice_on_table(&advice, &merged->table_kinds[i]);
    }
    advise_on_absence(&advice, merged);
    return advice;
}
