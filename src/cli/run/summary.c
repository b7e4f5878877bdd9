/* The lines of the summary: the time, the calls, what is missing from them, and the advice. */
#include "cli/run/summary.h"

#include "cli/document.h"
#include "cli/report/compose.h"
#include "cli/run/next_steps.h"
#include "cli/run/run_advice.h"
#include "util/display.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

/* Unless the summary is verbose. */
enum {
    FUNCTIONS_SHOWN = 3,
    REASONS_SHOWN = 2,
    ADVICE_SHOWN = 2,
};

#define SAY(...) document_paragraph(&(struct document){stderr, false}, __VA_ARGS__)

/* A pattern may also match what the command itself wrote, or what other runs are writing. */
void summary_read_logs(struct finished_run *run)
{
    const struct run_files *files = &run->log_files;
    struct log *logs = must_allocate(files->count, sizeof *logs);
    size_t count = 0;
    char problem[LOG_ERROR_MAX] = "";
    for (size_t i = 0; i < files->count; i++) {
        struct text error = TEXT_OVER(problem);
        count += log_read(&logs[count], files->paths[i], &error);
    }
    if (files->count && !count) {
        warn_user("%s", problem);
    }
    size_t leader = 0;
    while (leader < count && logs[leader].pid != (uint64_t)run->ending.pid) {
        leader++;
    }
    for (size_t i = 0; i < count; i++) {
        if (leader == count || log_same_run(&logs[i], &logs[leader])) {
            merged_add(&run->logs, &logs[i]);
        } else {
            log_release(&logs[i]);
        }
    }
    free(logs);
    merged_finish(&run->logs);
}

static void print_time(const struct finished_run *run)
{
    const struct time_estimate *estimate = &run->totals.estimate;
    double saving = estimate_saving(estimate);
    const char *caveat = "";
    if (run->verifies_all && saving <= 0) {
        caveat = ", since --verify made every real call as well";
    } else if (run->totals.calls.all->hits && estimate->timed_hits <= estimate->untimed_hits) {
        caveat = ", at usual costs: few real calls were timed";
    } else if (saving > 0 && estimate->avoided_by_first_calls > estimate->avoided / 2) {
        caveat = ", if a repeated call costs what the first one did";
    } else if (run->totals.processes > 1 && fabs(saving) > run->ending.seconds / 10) {
        caveat = ", added up over its processes";
    }
    fprintf(stderr, "\nsacache: %s about %s in a run of %s%s\n", saving > 0 ? "saved" : "lost",
            display_seconds(fabs(saving)).text, display_seconds(run->ending.seconds).text, caveat);
}

static void print_functions(const struct merged *calls)
{
    char bytes[1024];
    struct text line = TEXT_OVER(bytes);
    size_t shown = 0;
    for (size_t i = 0; i < calls->function_count && shown < FUNCTIONS_SHOWN; i++) {
        const struct function_counts *function = &calls->functions[i];
        if (function->hits + function->misses) {
            text_add(&line, "%s%s: %s of %s", shown++ ? "; " : "", function->name,
                     display_count(function->hits).text, display_count(function->calls).text);
        }
    }
    if (shown) {
        SAY("%s", bytes);
    }
}

static bool is_among(const struct reason *reason, const enum outcome *outcomes)
{
    while (*outcomes && strcmp(reason->name, bypass_name(*outcomes)) != 0) {
        outcomes++;
    }
    return *outcomes;
}

static void print_reasons(const struct function_counts *all)
{
    /* No cache could have answered the first kind. The second turns it off where one expects it. */
    static const enum outcome never[] = {BYPASS_NOT_A_FILE, BYPASS_VIRTUAL_FILE, BYPASS_END_OF_FILE,
                                         0};
    static const enum outcome always[] = {BYPASS_SHARED_MEMORY, BYPASS_IN_MEMORY,
                                          BYPASS_SERVER_CLOCK, 0};
    for (size_t i = 0, shown = 0; i < all->reason_count; i++) {
        const struct reason *reason = &all->reasons[i];
        if (is_among(reason, always) || (shown < REASONS_SHOWN && !is_among(reason, never))) {
            SAY("%s bypassed: %s", display_count(reason->calls).text,
                bypass_explanation_of(reason->name));
            shown++;
        }
    }
}

static void print_ending(int status)
{
    if (WIFSIGNALED(status)) {
        SAY("The command was killed by %s%s.", child_describe_signal(WTERMSIG(status)).text,
            WCOREDUMP(status) ? ", and dumped core" : "");
    }
}

static void print_gaps(const struct finished_run *run)
{
    const struct run_totals *totals = &run->totals;
    if (totals->still_running) {
        SAY("Processes that are still running: %s. Their later calls are not counted.",
            display_count(totals->still_running).text);
    }
    if (totals->outsiders[0]) {
        char *names = display_clean(totals->outsiders);
        SAY("These ran outside the cache, which did not see what they may have changed in a stable "
            "folder: %s.",
            names);
        free(names);
    }
    if (totals->out_of_reach) {
        SAY("Programs that are not counted, being another user's, in another IPC namespace or "
            "under a run of their own: %s.",
            display_count(totals->out_of_reach).text);
    }
    if (run->log_files.wildcard && run->logs.all->calls < totals->calls.all->calls) {
        SAY("The logs lack %s of these calls: a process was killed, still runs, or could not write "
            "there.",
            display_count(totals->calls.all->calls - run->logs.all->calls).text);
    }
}

static void print_details(const struct finished_run *run, const struct merged *calls)
{
    const struct time_estimate *estimate = &run->totals.estimate;
    if (run->is_counted) {
        SAY("Hits stood in for %s of real calls, and took %s. Misses took %s, checks of files %s, "
            "and the library itself %s.",
            display_seconds(estimate->avoided).text, display_seconds(estimate->hits).text,
            display_seconds(estimate->misses).text, display_seconds(estimate->checks).text,
            display_seconds(estimate->overhead).text);
    }
    compose_calls(stderr, calls);
    fputc('\n', stderr);
}

static void print_advice(const struct finished_run *run, bool verbose)
{
    struct run_advice advice = run_advice_for(run);
    for (size_t i = 0; i < advice.count; i++) {
        const struct run_advice_item *item = &advice.items[i];
        if (!verbose && i >= ADVICE_SHOWN && !isinf(item->seconds)) {
            break;
        }
        SAY("%s", item->text);
        if (item->code) {
            char *clean = display_clean(item->code);
            document_code(&(struct document){stderr, false}, clean);
            free(clean);
        }
    }
    run_advice_release(&advice);
}

void summary_print(const struct finished_run *run)
{
    const struct merged *calls = run->is_counted ? &run->totals.calls : &run->logs;
    bool verbose = arguments_switch(run->arguments, "verbose");
    if (run->is_counted ? run->totals.programs == 0 : run->logs.log_count == 0) {
        warn_user(run->is_counted
                      ? "nothing was cached: the command did not load or start the library"
                      : "no summary");
        print_ending(run->ending.status);
        return;
    }
    if (run->is_counted) {
        print_time(run);
    }
    fputs(run->is_counted ? "  " : "\nsacache: ", stderr);
    compose_hit_ratio(stderr, calls->all,
                      run->is_counted ? run->totals.processes : run->logs.log_count);
    if (verbose) {
        print_details(run, calls);
    } else {
        print_functions(calls);
        print_reasons(calls->all);
    }
    print_ending(run->ending.status);
    print_gaps(run);
    print_advice(run, verbose);
    next_steps_print(run);
}
