/* The fields of the JSON and the CSV of `sacache sim`. */
#include "cli/offline/sim.h"

#include "cli/offline/emitter.h"
#include "record/options.h"

/* One cache under one seed. */
struct run {
    const struct plan *plan;
    const struct recording *recording;
    const struct variant *variant;
    const struct trial *trial;
};

static void write_cache(struct emitter *emitter, const struct run *run)
{
    const struct model_config *config = &run->trial->config;
    emit_text(emitter, "policy", policy_name(config->policy).text);
    emit_count(emitter, "entries", config->entries);
    emit_count(emitter, "ways", config->ways);
    emit_flag(emitter, "fully_associative", config->ways == config->entries);
    emit_text(emitter, "rehash", options_rehash_name(config->rehash));
    emit_text(emitter, "rehash_by", config->by_accesses ? "accesses" : "misses");
    emit_count(emitter, "rehash_period",
               config->rehash_period < INT64_MAX ? config->rehash_period : INT64_MAX);
    emit_seed(emitter, "seed", config->seed);
}

static void write_tally(struct emitter *emitter, struct tally tally)
{
    emit_count(emitter, "requests", tally.requests);
    emit_count(emitter, "hits", tally.requests - tally.misses);
    emit_count(emitter, "misses", tally.misses);
    emit_count(emitter, "cold", tally.cold);
    emit_count(emitter, "capacity", tally_capacity(&tally));
    emit_count(emitter, "conflict", tally.conflict);
    emit_count(emitter, "full_lru_misses", tally.full_lru_misses);
    emit_count(emitter, "evictions", tally.evictions);
}

static void write_totals(struct emitter *emitter, const struct run *run)
{
    const struct trial *trial = run->trial;
    write_cache(emitter, run);
    write_tally(emitter, trial->total);
    emit_count(emitter, "rehashes", trial->rehashes);
    if (trial->baseline_entries) {
        emit_real(emitter, "delta", run->plan->delta);
        emit_count(emitter, "baseline_entries", trial->baseline_entries);
        emit_count(emitter, "baseline_misses", trial->baseline_misses);
        emit_count(emitter, "bad_evictions", trial->bad_evictions);
    }
}

/* In JSON the cache is named by the object around the row. */
static void begin_row(struct emitter *emitter, const struct run *run)
{
    emit_begin(emitter, NULL);
    if (emitter->style != EMIT_JSON) {
        write_cache(emitter, run);
    }
}

/* A header is one row. */
static bool end_row(struct emitter *emitter)
{
    emit_end(emitter);
    return emitter->style != EMIT_CSV_HEADER;
}

static void write_sets(struct emitter *emitter, const struct run *run)
{
    bool more = true;
    for (size_t set = 0; more && set < trial_set_count(run->trial); set++) {
        begin_row(emitter, run);
        emit_count(emitter, "set", set);
        write_tally(emitter, trial_set(run->trial, set));
        more = end_row(emitter);
    }
}

static void write_functions(struct emitter *emitter, const struct run *run)
{
    bool more = true;
    for (size_t number = 0; more && number < run->recording->name_count; number++) {
        struct tally tally = trial_function(run->trial, number);
        if (tally.requests > 0) {
            begin_row(emitter, run);
            emit_text(emitter, "name", run->recording->names[number]);
            write_tally(emitter, tally);
            more = end_row(emitter);
        }
    }
}

static void write_total_row(struct emitter *emitter, const struct run *run)
{
    emit_begin(emitter, NULL);
    write_totals(emitter, run);
    emit_end(emitter);
}

/* One entry, and then each size that misses less than the one before. */
static void write_curve(struct emitter *emitter, const struct curve *curve)
{
    bool more = true;
    for (uint64_t entries = 1; more && entries <= curve->distinct; entries++) {
        uint64_t misses = curve_misses(curve, entries);
        if (entries == 1 || misses < curve_misses(curve, entries - 1)) {
            emit_begin(emitter, NULL);
            emit_count(emitter, "entries", entries);
            emit_count(emitter, "misses", misses);
            emit_real(emitter, "miss_ratio", (double)misses / (double)curve->requests);
            more = end_row(emitter);
        }
    }
}

static void write_spread(struct emitter *emitter, const struct variant *variant)
{
    struct spread spread = variant_spread(variant);
    emit_begin(emitter, "spread");
    emit_count(emitter, "seeds", variant->trial_count);
    emit_count(emitter, "min", spread.least);
    emit_count(emitter, "max", spread.most);
    emit_real(emitter, "mean", spread.mean);
    emit_real(emitter, "stddev", spread.deviation);
    emit_begin_list(emitter, "misses");
    for (size_t i = 0; i < variant->trial_count; i++) {
        emit_count(emitter, NULL, variant->trials[i].total.misses);
    }
    emit_end_list(emitter);
    emit_end(emitter);
}

static void write_result(struct emitter *emitter, const struct run *run)
{
    emit_begin(emitter, NULL);
    write_totals(emitter, run);
    if (run->plan->seed_count > 1) {
        write_spread(emitter, run->variant);
    }
    if (run->plan->by_function) {
        emit_begin_list(emitter, "functions");
        write_functions(emitter, run);
        emit_end_list(emitter);
    }
    if (run->plan->by_set) {
        emit_begin_list(emitter, "sets");
        write_sets(emitter, run);
        emit_end_list(emitter);
    }
    emit_end(emitter);
}

static struct run run_of(const struct plan *plan, const struct replay *replay, size_t variant,
                         size_t seed)
{
    return (struct run){plan, &replay->input.reader.recording, &plan->variants[variant],
                        &plan->variants[variant].trials[seed]};
}

void export_json(const struct plan *plan, const struct replay *replay)
{
    struct emitter emitter = {.style = EMIT_JSON};
    emit_begin(&emitter, NULL);
    emit_count(&emitter, "requests", replay->curve.requests);
    emit_count(&emitter, "distinct", replay->curve.distinct);
    emit_begin_list(&emitter, "results");
    for (size_t i = 0; i < plan->listed_count; i++) {
        struct run run = run_of(plan, replay, i, 0);
        write_result(&emitter, &run);
    }
    emit_end_list(&emitter);
    if (plan->curve) {
        emit_begin_list(&emitter, "curve");
        write_curve(&emitter, &replay->curve);
        emit_end_list(&emitter);
    }
    emit_end(&emitter);
}

void export_csv(const struct plan *plan, const struct replay *replay)
{
    struct emitter header = {.style = EMIT_CSV_HEADER};
    struct emitter body = {.style = EMIT_CSV};
    if (plan->curve) {
        write_curve(&header, &replay->curve);
        write_curve(&body, &replay->curve);
        return;
    }
    void (*write_rows)(struct emitter *, const struct run *) = write_total_row;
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
