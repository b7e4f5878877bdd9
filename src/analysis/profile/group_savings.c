/* Picks the groups whose repeats took enough of the run. */
#include "analysis/profile/group_savings.h"

#include "cache/geometry.h"

#include <stdlib.h>
#include <string.h>

/* Each group but `read` changes what the program can see, so it must earn its place. */
static const double SHARE_MIN = 0.01;

static const char *const what_repeats[] = {
    [GROUP_READ] = "reads",
    [GROUP_STAT] = "lookups of paths",
    [GROUP_USERS] = "lookups of users and groups",
    [GROUP_HOSTS] = "lookups of hosts",
};

bool group_savings_suggest(const struct measurement *run, struct findings *findings)
{
    char *groups = NULL;
    char *parts = NULL;
    double total = 0;
    uint64_t blocks = 0;
    for (enum catalog_group group = GROUP_READ; group <= GROUP_HOSTS; group++) {
        const struct repeats *repeats = &run->profile->groups[group];
        double seconds = measurement_net(run, repeats);
        if (seconds / run->parallelism > SHARE_MIN * run->seconds) {
            total += seconds;
            blocks = group == GROUP_READ ? run->profile->most_blocks : blocks;
            list_append(&groups, ";", "%s", catalog_group_name(group));
            list_append(&parts, ", ", "%s %s (%s)", display_count(repeats->calls).text,
                        what_repeats[group], display_seconds(seconds / run->parallelism).text);
        }
    }
    double seconds = measurement_saving(run, total);
    size_t before = findings->suggestion_count;
    if (groups && measurement_matters(run, seconds)) {
        const char *terms = strcmp(groups, catalog_group_name(GROUP_READ)) == 0
                                ? "This is the default, so sacache run needs no option."
                                : "What others change may go unseen for up to SACACHE_TTL.";
        char *reason = must_format("Repeated within a process: %s. %s", parts, terms);
        findings_suggest(findings,
                         (struct suggestion){SETTING_FUNCTIONS, groups, seconds, reason, 0},
                         blocks * GEOMETRY_DEFAULT_ENTRY_SIZE, PRIVATE_TABLE_BYTES);
    } else {
        free(groups);
    }
    free(parts);
    return findings->suggestion_count > before;
}
