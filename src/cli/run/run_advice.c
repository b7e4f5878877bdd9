/* Each rule names the seconds that its advice is about, and is silent where they are few. */
#include "cli/run/run_advice.h"

#include "analysis/logs/advice.h"
#include "cli/run/next_steps.h"
#include "util/display.h"
#include "util/fail.h"

#include <math.h>
#include <stdlib.h>

#define SHARE_WORTH_ADVICE 0.05
#define SECONDS_WORTH_ADVICE 0.05
#define LIBRARIES_WORTH_ADVICE 10

/* Takes over the strings. Items of equal time stay in their order. */
static void add(struct run_advice *advice, double seconds, char *text, char *code)
{
    advice->items = must_resize(advice->items, advice->count + 1, sizeof *advice->items);
    size_t at = advice->count++;
    for (; at > 0 && advice->items[at - 1].seconds < seconds; at--) {
        advice->items[at] = advice->items[at - 1];
    }
    advice->items[at] = (struct run_advice_item){seconds, text, code};
}

static void take_over(struct run_advice *advice, double seconds, struct advice *found)
{
    for (size_t i = 0; i < found->count; i++) {
        add(advice, seconds, found->items[i].text, found->items[i].setting);
    }
    free(found->items);
}

static bool matters(const struct finished_run *run, double seconds)
{
    return seconds >= fmax(SECONDS_WORTH_ADVICE, SHARE_WORTH_ADVICE * run->ending.seconds);
}

static void advise_on_functions(struct run_advice *advice, const struct finished_run *run)
{
    const struct merged *calls = run->is_counted ? &run->totals.calls : &run->logs;
    bool all_counted = !run->totals.still_running && !run->totals.out_of_reach;
    for (size_t i = 0; i < calls->function_count; i++) {
        struct advice found = {0};
        if (calls->functions[i].calls || all_counted) {
            advice_on_function(&found, &calls->functions[i]);
        }
        take_over(advice, INFINITY, &found);
    }
}

static void advise_on_reasons(struct run_advice *advice, const struct finished_run *run)
{
    const struct function_counts *all = run->totals.calls.all;
    for (size_t i = 0; i < all->reason_count; i++) {
        const struct reason *reason = &all->reasons[i];
        const char *remedy = advice_remedy(reason->name);
        if (remedy && matters(run, reason->seconds)) {
            add(advice, reason->seconds,
                must_format("About %s went to bypassed calls: %s. %s",
                            display_seconds(reason->seconds).text,
                            bypass_explanation_of(reason->name), remedy),
                NULL);
        }
    }
}

/* Each miss that a better table avoids is taken to gain what the run's hits did. */
static void advise_on_tables(struct run_advice *advice, const struct finished_run *run)
{
    const struct run_totals *totals = &run->totals;
    double per_hit = totals->estimate.avoided / fmax(1, (double)totals->calls.all->hits);
    for (size_t i = 0; i < run->logs.table_kind_count; i++) {
        const struct table_kind *kind = &run->logs.table_kinds[i];
        struct advice found = {0};
        /* run_table_report speaks of that. */
        if (!kind->outgrew_memory) {
            advice_on_table(&found, kind);
        }
        take_over(advice, per_hit * (double)kind->totals[COUNT_EVICTIONS], &found);
    }
    double seconds = per_hit * (double)totals->evictions;
    if (run->logs.log_count == 0 && matters(run, seconds)) {
        add(advice, seconds,
            must_format("%s entries were evicted, which may have cost up to %s. With --log, "
                        "'sacache report' tells whether more entries or ways would keep them.",
                        display_count(totals->evictions).text, display_seconds(seconds).text),
            NULL);
    }
}

static void advise_on_libraries(struct run_advice *advice, const struct finished_run *run)
{
    if (run->totals.libraries_to_serve >= LIBRARIES_WORTH_ADVICE) {
        add(advice, run->ending.seconds_waiting,
            must_format("The dynamic linker loaded %s libraries from stable folders, past the "
                        "cache. --libraries serves those too.",
                        display_count(run->totals.libraries_to_serve).text),
            NULL);
    }
}

/* Only the selected functions were watched, so the rest of the time takes a profile to explain. */
static void advise_on_the_rest(struct run_advice *advice, const struct finished_run *run)
{
    double waited = run->ending.seconds_waiting;
    if (run->totals.met_server && !run->has_stable_folders && matters(run, waited)) {
        add(advice, waited,
            must_format(
                "The run used a network or FUSE mount, and spent about %s waiting. --stable "
                "FOLDER also caches opens and listings, for all its processes. This finds "
                "the folders:",
                display_seconds(waited).text),
            next_steps_suggest(run));
    } else if (advice->count == 0 && !run->totals.still_running && !run->logs.log_count &&
               !run->trace_files.count && !run->verifies_all &&
               estimate_saving(&run->totals.estimate) < SHARE_WORTH_ADVICE * run->ending.seconds) {
        add(advice, 0, must_format("To find what this command repeats:"), next_steps_suggest(run));
    }
}

struct run_advice run_advice_for(const struct finished_run *run)
{
    struct run_advice advice = {0};
    advise_on_functions(&advice, run);
    advise_on_reasons(&advice, run);
    advise_on_tables(&advice, run);
    advise_on_libraries(&advice, run);
    advise_on_the_rest(&advice, run);
    return advice;
}

void run_advice_release(struct run_advice *advice)
{
    for (size_t i = 0; i < advice->count; i++) {
        free(advice->items[i].text);
        free(advice->items[i].code);
    }
    free(advice->items);
}
