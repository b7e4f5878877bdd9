/* Fills the tables of misses, spreads, bad evictions, functions and sets. */
#include "cli/offline/sim.h"

#include "util/display.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* clang-format off */
#define CACHE_COLUMNS {"policy", false}, {"entries", true}, {"ways", true}, {"rehash", false}
#define TALLY_COLUMNS                                                                              \
    {"misses", true}, {"ratio", true}, {"cold", true}, {"capacity", true}, {"conflict", true},     \
    {"over full LRU", true}
/* clang-format on */

static void add_cache(struct table *table, const struct variant *variant)
{
    const struct model_config *config = &variant->config;
    table_add(table, "%s", policy_name(config->policy).text);
    table_add_count(table, config->entries);
    table_add(table, "%s", variant->full ? "full" : display_count(config->ways).text);
    table_add(table, "%s", variant_rehash(variant));
}

static void add_tally(struct table *table, struct tally tally)
{
    table_add_count(table, tally.misses);
    table_add(table, "%s", display_percent(tally.misses, tally.requests).text);
    table_add_count(table, tally.cold);
    table_add_count(table, tally_capacity(&tally));
    table_add_count(table, tally.conflict);
    if (tally.full_lru_misses > 0) {
        table_add(table, "%.3f", (double)tally.misses / (double)tally.full_lru_misses);
    } else {
        table_add(table, "-");
    }
}

void sim_tables_introduce(const struct replay *replay)
{
    const struct curve *curve = &replay->curve;

    printf("%s: %s request%s, %s distinct key%s\n", replay->input.description,
           display_count(curve->requests).text, curve->requests == 1 ? "" : "s",
           display_count(curve->distinct).text, curve->distinct == 1 ? "" : "s");
}

static void show_misses(const struct document *document, const struct plan *plan)
{
    static const struct column columns[] = {CACHE_COLUMNS, TALLY_COLUMNS, {0}};
    struct table table = table_create(columns);
    for (size_t i = 0; i < plan->listed_count; i++) {
        add_cache(&table, &plan->variants[i]);
        add_tally(&table, plan->variants[i].trials[0].total);
    }
    document_heading(document, plan->seed_count > 1 ? "Misses under the first seed" : "Misses");
    document_table(document, &table);
}

static void show_spread(const struct document *document, const struct plan *plan)
{
    static const struct column columns[] = {
        CACHE_COLUMNS,
        {"seeds", true},
        {"least", true},
        {"mean", true},
        {"most", true},
        {"standard deviation", true},
        {0},
    };
    struct table table = table_create(columns);
    for (size_t i = 0; i < plan->listed_count; i++) {
        struct spread spread = variant_spread(&plan->variants[i]);
        add_cache(&table, &plan->variants[i]);
        table_add_count(&table, plan->variants[i].trial_count);
        table_add_count(&table, spread.least);
        table_add_count(&table, (uint64_t)round(spread.mean));
        table_add_count(&table, spread.most);
        table_add(&table, "%.1f", spread.deviation);
    }
    document_heading(document, "Misses over the seeds");
    document_table(document, &table);
}

static void show_bad_evictions(const struct document *document, const struct plan *plan)
{
    static const struct column columns[] = {
        CACHE_COLUMNS,        {"misses", true},        {"baseline entries", true},
        {"its misses", true}, {"bad evictions", true}, {0},
    };
    struct table table = table_create(columns);
    for (size_t i = 0; i < plan->listed_count; i++) {
        const struct trial *trial = &plan->variants[i].trials[0];
        add_cache(&table, &plan->variants[i]);
        table_add_count(&table, trial->total.misses);
        table_add_count(&table, trial->baseline_entries);
        table_add_count(&table, trial->baseline_misses);
        table_add_count(&table, trial->bad_evictions);
    }
    document_heading(document, "Bad evictions");
    document_paragraph(document,
                       "The baseline is a full cache with the same policy and %g of the entries. "
                       "An eviction is bad if the baseline still holds the key.",
                       1 - plan->delta);
    document_table(document, &table);
}

void sim_tables_results(const struct document *document, const struct plan *plan)
{
    show_misses(document, plan);
    if (plan->seed_count > 1) {
        show_spread(document, plan);
    }
    if (plan->delta >= 0) {
        show_bad_evictions(document, plan);
    }
}

/* Each cache has a table of its own, since one for all would be too wide. */
static void show_parts(const struct document *document, const struct variant *variant,
                       struct table *table)
{
    char *caption = variant_describe(variant);
    document_paragraph(document, "%s:", caption);
    document_table(document, table);
    free(caption);
}

static void add_part(struct table *table, const char *name, struct tally tally)
{
    if (tally.requests > 0) {
        table_add(table, "%s", name);
        table_add_count(table, tally.requests);
        add_tally(table, tally);
    }
}

void sim_tables_functions(const struct document *document, const struct plan *plan,
                          const struct recording *recording)
{
    static const struct column columns[] = {
        {"function", false}, {"requests", true}, TALLY_COLUMNS, {0}};
    document_heading(document, "By function");
    for (size_t i = 0; i < plan->listed_count; i++) {
        struct table table = table_create(columns);
        for (size_t number = 0; number < recording->name_count; number++) {
            add_part(&table, recording->names[number],
                     trial_function(&plan->variants[i].trials[0], number));
        }
        show_parts(document, &plan->variants[i], &table);
    }
}

void sim_tables_sets(const struct document *document, const struct plan *plan)
{
    static const struct column columns[] = {{"set", true}, {"requests", true}, TALLY_COLUMNS, {0}};
    document_heading(document, "By set");
    for (size_t i = 0; i < plan->listed_count; i++) {
        const struct trial *trial = &plan->variants[i].trials[0];
        struct table table = table_create(columns);
        for (size_t set = 0; set < trial_set_count(trial); set++) {
            add_part(&table, display_count(set).text, trial_set(trial, set));
        }
        show_parts(document, &plan->variants[i], &table);
    }
}

void sim_tables_curve(const struct document *document, const struct curve *curve)
{
    static const struct column columns[] = {
        {"entries", true}, {"misses", true}, {"ratio", true}, {0}};
    struct table table = table_create(columns);
    for (uint64_t entries = 1; entries / 2 < curve->distinct; entries *= 2) {
        uint64_t misses = curve_misses(curve, entries);
        table_add_count(&table, entries);
        table_add_count(&table, misses);
        table_add(&table, "%s", display_percent(misses, curve->requests).text);
    }
    document_heading(document, "Full LRU at each size");
    document_table(document, &table);
}
