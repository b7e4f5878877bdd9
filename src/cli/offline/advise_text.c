/* The answer of `sacache advise`, for a person. */
#include "cache/geometry.h"
#include "cli/offline/advise.h"
#include "cli/offline/sim.h"
#include "model/bounds.h"
#include "record/options.h"
#include "util/display.h"

#include <inttypes.h>

enum {
    RARE_REUSE = 100 /* fewer repeats than one request in this many are hardly worth a cache */
};

static void print_entries(const struct document *terminal, const struct answer *answer)
{
    const struct curve *curve = &answer->replay->curve;
    uint64_t repeats = curve->requests - curve->distinct;
    uint64_t knee = answer->advice.knee;
    document_heading(terminal, "Entries");
    document_paragraph(
        terminal,
        "The curve flattens at %s entr%s. There a full LRU hits %s of the requests, and a cache "
        "without bound %s.",
        display_count(knee).text, knee == 1 ? "y" : "ies",
        display_percent(curve->requests - curve_misses(curve, knee), curve->requests).text,
        display_percent(repeats, curve->requests).text);
    if (repeats < curve->requests / RARE_REUSE) {
        document_paragraph(terminal, "So few requests repeat that caching will hardly help.");
    }
}

static void print_sizing(const struct document *terminal, const struct sizing *sizing,
                         const struct question *question)
{
    static const struct column columns[] = {
        {"ways", true}, {"misses", true}, {"full LRU", true}, {"excess", true}, {"", false}, {0},
    };
    struct table table = table_create(columns);
    for (size_t i = 0; i < sizing->step_count; i++) {
        const struct step *step = &sizing->steps[i];
        table_add_count(&table, step->ways);
        table_add_count(&table, step->misses);
        table_add_count(&table, step->full_lru_misses);
        table_add(&table, "%+.2f%%", 100 * step_excess(step));
        if (sizing->met && i + 1 == sizing->step_count) {
            table_add(&table, "within %g%%", 100 * question->tolerance);
        } else {
            table_add(&table, "%s", "");
        }
    }
    document_heading(terminal, "Ways at %s entries (rehash %s, the worst of up to %zu seed%s)",
                     display_count(sizing->entries).text,
                     options_rehash_name(question->settings.rehash), question->seed_count,
                     question->seed_count == 1 ? "" : "s");

    document_table(terminal, &table);
}

static void add_row(struct table *table, const struct guarantee *guarantee)
{
    table_add_count(table, guarantee->ways);
    table_add(table, "%.3f", guarantee->delta);
    table_add_count(table, guarantee->keys);
    if (guarantee->holds) {
        table_add(table, "%.3g", guarantee->bound);
    } else {
        table_add(table, "vacuous");
    }
    table_add(table, "%.3g", guarantee->tail);
    table_add(table, "%.3g", guarantee->any_set);
}

/* Below the advised ways stand the fewest, as a power of two, at which the bound holds. */
static void print_table(const struct document *terminal, const struct guarantee *guarantee)
{
    static const struct column columns[] = {
        {"ways", true},
        {"δ", true},
        {"keys", true},
        {"paper's bound", true},
        {"binomial tail, one set", true},
        {"summed over sets", true},
        {0},
    };
    struct table table = table_create(columns);
    add_row(&table, guarantee);
    for (uint64_t ways = 2 * guarantee->ways; !guarantee->holds && ways < guarantee->entries;
         ways *= 2) {
        struct guarantee wider =
            guarantee_of(geometry_round_up(guarantee->entries, ways), ways, -1);
        if (wider.holds) {
            add_row(&table, &wider);
            break;
        }
    }
    document_table(terminal, &table);
}

static void print_vacuity(const struct document *terminal, const struct guarantee *guarantee)
{
    if (guarantee->least_delta <= BOUNDS_DELTA_MAX) {
        document_paragraph(terminal,
                           "The bound is vacuous at this δ: it needs one from %.3f to 0.5.",
                           guarantee->least_delta);
    } else {
        document_paragraph(terminal,
                           "The bound is vacuous at %s way%s: it needs δ of at least %.2f, but "
                           "allows at most 0.5. At this size it holds from %s ways.",
                           display_count(guarantee->ways).text, guarantee->ways == 1 ? "" : "s",
                           guarantee->least_delta, display_count(guarantee->least_ways).text);
    }
}

static void guarantee_print(const struct guarantee *guarantee)
{
    struct document terminal = {stdout, false};
    document_heading(&terminal, "What the paper guarantees");
    if (guarantee->ways == guarantee->entries) {
        document_paragraph(&terminal, "This cache is one set, and so is a full LRU: δ is 0, no set "
                                      "can be overfull, and there is nothing to bound.");
        return;
    }
    document_paragraph(
        &terminal,
        "On any trace, a cache of k entries misses no more than a full LRU of (1 - δ) k, unless "
        "that many keys leave a set overfull. The chance of that, for the keys of any one moment:");
    print_table(&terminal, guarantee);
    if (!guarantee->holds) {
        print_vacuity(&terminal, guarantee);
    }
    uint64_t keys = guarantee->safe_keys;
    document_paragraph(&terminal,
                       "By the exact tail, the chance is below 1%% up to %s keys (δ = %.3f).",
                       display_count(keys).text, 1 - (double)keys / (double)guarantee->entries);
}

static void print_conclusion(const struct document *terminal, const struct policy_advice *advice)
{
    const struct comparison *best = NULL;
    for (size_t i = 0; i < advice->size_count; i++) {
        const struct comparison *size = &advice->sizes[i];
        if (size->best != SACACHE_POLICY_LRU &&
            (!best || comparison_change(size, size->best) < comparison_change(best, best->best))) {
            best = size;
        }
    }
    const struct comparison *first = advice->sizes;
    if (first->best != SACACHE_POLICY_LRU) {
        document_paragraph(terminal,
                           "The policy %s misses %.1f%% less than LRU on this trace. The paper's "
                           "guarantee is for LRU alone.",
                           options_policy_name(first->best),
                           -100 * comparison_change(first, first->best));
    } else if (best) {
        document_paragraph(terminal,
                           "LRU will do at %s entries. If there is room for only %s, set "
                           "SACACHE_POLICY=%s, which misses %.1f%% less there.",
                           display_count(first->entries).text, display_count(best->entries).text,
                           options_policy_name(best->best),
                           -100 * comparison_change(best, best->best));
    } else {
        document_paragraph(terminal, "LRU will do.");
    }
}

static void policy_advice_print(const struct policy_advice *advice)
{
    static const struct column columns[] = {
        {"entries", true}, {"ways", true}, {"lru", true},    {"s3fifo", true},
        {"change", true},  {"keep", true}, {"change", true}, {0},
    };
    struct document terminal = {stdout, false};
    struct table table = table_create(columns);
    for (size_t i = 0; i < advice->size_count; i++) {
        const struct comparison *size = &advice->sizes[i];
        table_add_count(&table, size->entries);
        table_add_count(&table, size->ways);
        table_add_count(&table, size->misses[SACACHE_POLICY_LRU]);
        for (enum sacache_policy policy = SACACHE_POLICY_S3FIFO; policy <= SACACHE_POLICY_KEEP;
             policy++) {
            table_add_count(&table, size->misses[policy]);
            table_add(&table, "%+.2f%%", 100 * comparison_change(size, policy));
        }
    }
    document_heading(&terminal, "Misses by policy");
    document_table(&terminal, &table);
    print_conclusion(&terminal, advice);
}

/* With whatever else the measurement took for granted, unless it is the default. */
static void print_settings(const struct answer *answer)
{
    const struct sacache_config *settings = &answer->question->settings;
    const struct step *chosen = &answer->advice.chosen;
    const struct comparison *first = answer->policy.sizes;
    bool is_lru = first->best == SACACHE_POLICY_LRU;
    uint64_t entries = is_lru ? chosen->entries : first->entries;
    uint64_t period = policy_advice_period(answer->question, first->best, entries);
    printf("\nSACACHE_ENTRIES=%" PRIu64 "\nSACACHE_WAYS=%" PRIu32 "\nSACACHE_POLICY=%s\n", entries,
           is_lru ? chosen->ways : first->ways, options_policy_name(first->best));
    if (settings->entry_size != GEOMETRY_DEFAULT_ENTRY_SIZE) {
        printf("SACACHE_BLOCK=%" PRIu64 "\n", settings->entry_size);
    }
    if (settings->rehash != SACACHE_REHASH_INCREMENTAL) {
        printf("SACACHE_REHASH=%s\n", options_rehash_name(settings->rehash));
    }
    if (settings->rehash != SACACHE_REHASH_OFF &&
        period != geometry_period_factor(first->best) * entries) {
        printf("SACACHE_REHASH_PERIOD=%" PRIu64 "\n", period);
    }
}

static void print_verdict(const struct document *terminal, const struct answer *answer)
{
    const struct size_advice *advice = &answer->advice;
    const struct sizing *last = &advice->sizings[advice->sizing_count - 1];
    const struct input *input = &answer->replay->input;
    double tolerance = 100 * answer->question->tolerance;
    document_heading(terminal, "Advice");
    if (answer->policy.sizes[0].best != SACACHE_POLICY_LRU) {
        if (!advice->met) {
            document_paragraph(
                terminal,
                "No number of ways comes within %g%% of full LRU. More entries may do "
                "better than any policy.",
                tolerance);
        }
        document_paragraph(terminal, "Use %s, with as many ways as it was measured with.",
                           options_policy_name(answer->policy.sizes[0].best));
    } else if (!advice->met) {
        document_paragraph(
            terminal,
            "No number of ways comes within %g%% of full LRU. The settings below come closest, at "
            "%+.2f%%. More entries, or rarer rehashing, may do better.",
            tolerance, 100 * step_excess(&advice->chosen));
    } else if (advice->sizing_count > 1 && !advice->sizings[0].met) {
        document_paragraph(
            terminal,
            "No number of ways comes within %g%% at %s entries, so the cache needs to be larger.",
            tolerance, display_count(advice->chosen.entries / 2).text);
    }
    if (advice->met && last->met && last->entries > advice->chosen.entries) {
        document_paragraph(
            terminal, "Wide sets are slower to search. With twice the entries, %s ways would do.",
            display_count(last->steps[last->step_count - 1].ways).text);
    }
    if (input_is_recording(input) || reader_paging(&input->reader).page_size) {
        uint64_t bytes = advice->chosen.entries * answer->question->settings.entry_size;
        document_paragraph(terminal, "Full of file blocks, this cache takes %s.",
                           display_bytes(bytes).text);
    }
    print_settings(answer);
}

void advise_print_text(const struct answer *answer)
{
    struct document terminal = {stdout, false};
    sim_tables_introduce(answer->replay);
    if (answer->advice.knee == 0) {
        puts("\nNo key is requested twice, so caching will not help.");
        return;
    }
    print_entries(&terminal, answer);
    for (size_t i = 0; i < answer->advice.sizing_count; i++) {
        print_sizing(&terminal, &answer->advice.sizings[i], answer->question);
    }
    guarantee_print(&answer->guarantee);
    policy_advice_print(&answer->policy);
    print_verdict(&terminal, answer);
}
