#include "cli/offline/export.h"

#include "cli/offline/record.h"
#include "record/options.h"

/* One cache under one seed. */
struct run {
    const struct plan *plan;
    const struct recording *recording;
    const struct variant *variant;
    const struct trial *trial;
};

static void write_cache(struct record *record, const struct run *run)
{
    const struct model_config *config = &run->trial->config;
    record_text(record, "policy", policy_name(config->policy).text);
    record_count(record, "entries", config->entries);
    record_count(record, "ways", config->ways);
    record_flag(record, "fully_associative", config->ways == config->entries);
    record_text(record, "rehash", options_rehash_name(config->rehash));
    record_text(record, "rehash_by", config->by_accesses ? "accesses" : "misses");
    record_count(record, "rehash_period",
                 config->rehash_period < INT64_MAX ? config->rehash_period : INT64_MAX);
    record_seed(record, "seed", config->seed);
}

static void write_tally(struct record *record, struct tally tally)
{
    record_count(record, "requests", tally.requests);
    record_count(record, "hits", tally.requests - tally.misses);
    record_count(record, "misses", tally.misses);
    record_count(record, "cold", tally.cold);
    record_count(record, "capacity", tally_capacity(&tally));
    record_count(record, "conflict", tally.conflict);
    record_count(record, "full_lru_misses", tally.full_lru_misses);
    record_count(record, "evictions", tally.evictions);
}

static void write_totals(struct record *record, const struct run *run)
{
    const struct trial *trial = run->trial;
    write_cache(record, run);
    write_tally(record, trial->total);
    record_count(record, "rehashes", trial->rehashes);
    if (trial->baseline_entries) {
        record_real(record, "delta", run->plan->delta);
        record_count(record, "baseline_entries", trial->baseline_entries);
        record_count(record, "baseline_misses", trial->baseline_misses);
        record_count(record, "bad_evictions", trial->bad_evictions);
    }
}

/* In JSON the cache is named by the object around the row. */
static void begin_row(struct record *record, const struct run *run)
{
    record_begin(record, NULL);
    if (record->style != RECORD_JSON) {
        write_cache(record, run);
    }
}

/* A header is one row. */
static bool end_row(struct record *record)
{
    record_end(record);
    return record->style != RECORD_CSV_HEADER;
}

static void write_sets(struct record *record, const struct run *run)
{
    bool more = true;
    for (size_t set = 0; more && set < trial_set_count(run->trial); set++) {
        begin_row(record, run);
        record_count(record, "set", set);
        write_tally(record, trial_set(run->trial, set));
        more = end_row(record);
    }
}

static void write_functions(struct record *record, const struct run *run)
{
    bool more = true;
    for (size_t number = 0; more && number < run->recording->name_count; number++) {
        struct tally tally = trial_function(run->trial, number);
        if (tally.requests > 0) {
            begin_row(record, run);
            record_text(record, "name", run->recording->names[number]);
            write_tally(record, tally);
            more = end_row(record);
        }
    }
}

static void write_total_row(struct record *record, const struct run *run)
{
    record_begin(record, NULL);
    write_totals(record, run);
    record_end(record);
}

/* One entry, and then each size that misses less than the one before. */
static void write_curve(struct record *record, const struct curve *curve)
{
    bool more = true;
    for (uint64_t entries = 1; more && entries <= curve->distinct; entries++) {
        uint64_t misses = curve_misses(curve, entries);
        if (entries == 1 || misses < curve_misses(curve, entries - 1)) {
            record_begin(record, NULL);
            record_count(record, "entries", entries);
            record_count(record, "misses", misses);
            record_real(record, "miss_ratio", (double)misses / (double)curve->requests);
            more = end_row(record);
        }
    }
}

static void write_spread(struct record *record, const struct variant *variant)
{
    struct spread spread = variant_spread(variant);
    record_begin(record, "spread");
    record_count(record, "seeds", variant->trial_count);
    record_count(record, "min", spread.least);
    record_count(record, "max", spread.most);
    record_real(record, "mean", spread.mean);
    record_real(record, "stddev", spread.deviation);
    record_begin_list(record, "misses");
    for (size_t i = 0; i < variant->trial_count; i++) {
        record_count(record, NULL, variant->trials[i].total.misses);
    }
    record_end_list(record);
    record_end(record);
}

static void write_result(struct record *record, const struct run *run)
{
    record_begin(record, NULL);
    write_totals(record, run);
    if (run->plan->seed_count > 1) {
        write_spread(record, run->variant);
    }
    if (run->plan->by_function) {
        record_begin_list(record, "functions");
        write_functions(record, run);
        record_end_list(record);
    }
    if (run->plan->by_set) {
        record_begin_list(record, "sets");
        write_sets(record, run);
        record_end_list(record);
    }
    record_end(record);
}

static struct run run_of(const struct plan *plan, const struct replay *replay, size_t variant,
                         size_t seed)
{
    return (struct run){plan, &replay->input.reader.recording, &plan->variants[variant],
                        &plan->variants[variant].trials[seed]};
}

void export_json(const struct plan *plan, const struct replay *replay)
{
    struct record record = {.style = RECORD_JSON};
    record_begin(&record, NULL);
    record_count(&record, "requests", replay->curve.requests);
    record_count(&record, "distinct", replay->curve.distinct);
    record_begin_list(&record, "results");
    for (size_t i = 0; i < plan->listed_count; i++) {
        struct run run = run_of(plan, replay, i, 0);
        write_result(&record, &run);
    }
    record_end_list(&record);
    if (plan->curve) {
        record_begin_list(&record, "curve");
        write_curve(&record, &replay->curve);
        record_end_list(&record);
    }
    record_end(&record);
}

void export_csv(const struct plan *plan, const struct replay *replay)
{
    struct record header = {.style = RECORD_CSV_HEADER};
    struct record body = {.style = RECORD_CSV};
    if (plan->curve) {
        write_curve(&header, &replay->curve);
        write_curve(&body, &replay->curve);
        return;
    }
    void (*write_rows)(struct record *, const struct run *) = write_total_row;
    if (plan->by_set || plan->by_function) {
        write_rows = plan->by_set ? write_sets : write_functions;
    }
    struct run run = run_of(plan, replay, 0, 0);
    write_rows(&header, &run);
    for (size_t i = 0; i < plan->listed_count; i++) {
        for (size_t seed = 0; seed < plan->variants[i].trial_count; seed++) {
            run = run_of(plan, replay, i, seed);
            write_rows(&body, &run);
        }
    }
}
