/* One process's counts, as lines on standard error. */
#include "recording/stats.h"

#include "recording/call_counts.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/say.h"

#include <errno.h>
#include <inttypes.h>

static void print_function(const struct memo_function *function, const struct call_counts *counts)
{
    uint64_t hits = counts->outcomes[OUTCOME_HIT];
    uint64_t per_mille = (uint64_t)((unsigned __int128)hits * 1000 / counts->calls);
    say("%.400s: %" PRIu64 " calls, %" PRIu64 " hits (%" PRIu64 ".%" PRIu64 "%%), %" PRIu64
        " misses",
        function->name, counts->calls, hits, per_mille / 10, per_mille % 10,
        counts->outcomes[OUTCOME_MISS]);
    for (enum outcome reason = BYPASS_FIRST; reason < OUTCOME_COUNT; reason++) {
        if (counts->outcomes[reason]) {
            say("  %" PRIu64 " bypassed: %s", counts->outcomes[reason], bypass_explanation(reason));
        }
    }
}

void stats_print(void)
{
    say("%.100s (pid %ld): %" PRIu64 " entries in sets of %" PRIu32 " ways, %" PRIu64 " rehashes",
        program_invocation_short_name, KERNEL(getpid), settings.table.entries, settings.table.ways,
        table_rehashes(memo_main_table));
    bool listed = false;
    for (const struct memo_function *each = memo_functions; each; each = each->next) {
        struct call_counts counts = call_counts_of(each);
        if (counts.calls) {
            print_function(each, &counts);
        } else if (each->named) {
            say("%.400s: %s", each->name,
                each->missing ? EXPLAIN_NEVER_FOUND : EXPLAIN_NEVER_CALLED);
        }
        listed |= counts.calls || each->named;
    }
    if (!listed) {
        say("no calls to any of the functions selected");
    }
}
