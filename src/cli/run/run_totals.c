/* Reads a run's counters, which its processes may still be writing, or may have damaged. */
#include "cli/run/run_totals.h"

#include "cli/run/environment.h"
#include "util/display.h"
#include "util/fail.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Far beyond any run, and so low that no sum of them overflows. */
#define COUNT_MAX (UINT64_C(1) << 44)

/* Ours to trust, unlike the copy in the segment. */
static uint64_t ticket;

/* Our command's calls will be missing from the summary of a run that we are part of. */
static void tell_enclosing_run(void)
{
    const char *text = getenv(OPTIONS_RUN_COUNTERS);
    uint64_t its_ticket = 0;
    struct run_counters *outer = text && quantity_parse_integer(text, &its_ticket)
                                     ? segment_attach(its_ticket, sizeof *outer)
                                     : NULL;
    if (outer) {
        outer->out_of_reach++;
        segment_detach(outer);
    }
}

struct run_counters *run_totals_prepare(void)
{
    tell_enclosing_run();
    void *memory = NULL;
    int error = -segment_create(sizeof(struct run_counters), &memory);
    if (error) {
        warn_user("the summary can only come from a --log, since there is no System V shared "
                  "memory for its counters: %s",
                  strerror(error));
        return NULL;
    }
    struct run_counters *counters = memory;
    ticket = counters->segment.ticket;
    environment_set(OPTIONS_RUN_COUNTERS, must_format("0x%" PRIx64, ticket));
    return counters;
}

static uint64_t count_of(const struct run_function *record, enum outcome outcome)
{
    uint64_t sum = 0;
    for (int lane = 0; lane < RUN_LANES; lane++) {
        sum += record->lanes[lane].outcomes[outcome];
    }
    return sum < COUNT_MAX ? sum : 0;
}

static void add_function(struct merged *calls, const struct run_function *record)
{
    struct reason reasons[OUTCOME_COUNT];
    char *name = must_format("%.*s", RUN_NAME_MAX, record->name);
    struct function_counts function = {.name = display_clean(name),
                                       .hits = count_of(record, OUTCOME_HIT),
                                       .misses = count_of(record, OUTCOME_MISS),
                                       .reasons = reasons};
    function.calls = function.hits + function.misses;
    for (enum outcome reason = BYPASS_FIRST; reason < OUTCOME_COUNT; reason++) {
        uint64_t count = count_of(record, reason);
        function.calls += count;
        reasons[function.reason_count++] = (struct reason){
            (char *)bypass_name(reason), count, estimate_bypasses(record, reason, count)};
    }
    function.found = record->found || function.calls;
    merged_add_calls(calls, &function);
    free(function.name);
    free(name);
}

struct run_totals run_totals_read(const struct run_counters *counters, double verified)
{
    uint64_t members = segment_members(ticket, sizeof *counters);
    struct run_totals totals = {
        .programs = counters->programs,
        .processes = counters->processes,
        .still_running = members ? members - 1 : 0,
        .out_of_reach = counters->out_of_reach,
        .libraries_to_serve =
            counters->programs_with_unserved > 1 ? counters->unserved_libraries : 0,
        .evictions = counters->evictions,
        .met_server = counters->met_server,
    };
    struct text outsiders = TEXT_OVER(totals.outsiders);
    for (size_t i = 0; i < RUN_SLOTS; i++) {
        const struct run_program *program = &counters->launched[i];
        if (counters->program_keys[i] && program->unjoined) {
            text_add(&outsiders, "%s", outsiders.length ? ", " : "");
            text_add_quoted(&outsiders, program->name,
                            strnlen(program->name, sizeof program->name));
        }
        if (counters->function_keys[i]) {
            add_function(&totals.calls, &counters->functions[i]);
        }
    }
    merged_finish(&totals.calls);
    totals.estimate = estimate_run(counters, totals.calls.all->calls, verified);
    return totals;
}
