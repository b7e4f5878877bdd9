/* Picks the smallest folders that hold the gain and that nothing changed. */
#include "analysis/profile/stable_savings.h"

#include "analysis/profile/folder_tree.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    FOLDERS_MAX = 16,
    SPLIT_MAX = 3, /* folders that may be named in place of their parent */
};

/* A folder gives way to those inside it if they keep this much of its gain. */
static const double KEPT_SHARE = 0.99;

/* Of the run, for a folder to be named at all. */
static const double SHARE_MIN = 0.005;

static const char *const call_names[FILE_CALL_COUNT] = {
    [FILE_OPEN] = "opens",
    [FILE_READ] = "reads",
    [FILE_LISTING] = "listings",
    [FILE_LOOKUP] = "lookups",
};

/* Those with the most gain, in that order. */
struct ranking {
    struct folder *folders[FOLDERS_MAX + 1];
    size_t count;
};

static void rank(struct ranking *ranking, struct folder *folder, size_t limit)
{
    size_t place = ranking->count;
    for (; place > 0 && ranking->folders[place - 1]->gain.seconds < folder->gain.seconds; place--) {
        ranking->folders[place] = ranking->folders[place - 1];
    }
    ranking->folders[place] = folder;
    ranking->count += ranking->count < limit;
}

static bool can_be_named(const struct folder *folder)
{
    char *clean = display_clean(folder->path);
    bool fits = strcmp(clean, folder->path) == 0 && !strchr(clean, ':');
    free(clean);
    return fits;
}

/* The fewest children that keep the folder's gain; none if that takes more than `limit`. */
static struct ranking heirs_of(const struct folder *folder, size_t limit)
{
    struct ranking heirs = {0};
    for (struct folder *child = folder->first_child; child; child = child->next_sibling) {
        if (child->is_remote && can_be_named(child)) {
            rank(&heirs, child, limit);
        }
    }
    double kept = 0;
    for (size_t i = 0; i < heirs.count; i++) {
        kept += heirs.folders[i]->gain.seconds;
        if (kept >= KEPT_SHARE * folder->gain.seconds) {
            heirs.count = i + 1;
            return heirs;
        }
    }
    return (struct ranking){0};
}

static void choose_within(struct folder *folder, size_t limit, struct ranking *chosen)
{
    struct ranking heirs = heirs_of(folder, limit);
    for (size_t i = 0; i < heirs.count; i++) {
        choose_within(heirs.folders[i], heirs.count > 1 ? 1 : limit, chosen);
    }
    if (!heirs.count) {
        rank(chosen, folder, FOLDERS_MAX);
    }
}

static void choose(struct folder *folder, double least_gain, struct ranking *chosen)
{
    if (folder->gain.seconds <= least_gain || folder->is_replaced || !can_be_named(folder)) {
        return;
    }
    if (folder->is_remote && !folder->obstacle) {
        choose_within(folder, SPLIT_MAX, chosen);
        return;
    }
    for (struct folder *child = folder->first_child; child; child = child->next_sibling) {
        choose(child, least_gain, chosen);
    }
}

static struct ranking choose_unchanged(struct folder_tree *tree, const struct measurement *run)
{
    for (;;) {
        struct ranking chosen = {0};
        choose(tree->root, SHARE_MIN * run->seconds * run->parallelism, &chosen);
        bool changed = false;
        for (size_t i = 0; i < chosen.count; i++) {
            changed |= folder_tree_find_change(tree, chosen.folders[i]);
        }
        if (!changed) {
            return chosen;
        }
    }
}

static char *explain(const struct measurement *run, const struct gain *gain, bool several)
{
    char *parts = NULL;
    for (enum file_call call = 0; call < FILE_CALL_COUNT; call++) {
        if (gain->calls[call]) {
            list_append(&parts, ", ", "%s %s (%s)", display_count(gain->calls[call]).text,
                        call_names[call],
                        display_seconds(gain->by_call[call] / run->parallelism).text);
        }
    }
    char *reason = must_format(
        "Repeated across the run's processes: %s. The run only read there. You promise that "
        "nothing outside the run changes %s while it lasts: such a change would not be seen.",
        parts ? parts : "little but the loading of libraries",
        several ? "these folders" : "this folder");
    free(parts);
    return reason;
}

static void suggest(const struct measurement *run, const char *folders, const struct gain *gain,
                    struct findings *findings)
{
    size_t before = findings->suggestion_count;
    double seconds = fmax(0, measurement_saving(run, gain->seconds - gain->by_loads));
    findings_suggest(findings,
                     (struct suggestion){SETTING_STABLE, must_format("%s", folders), seconds,
                                         explain(run, gain, strchr(folders, ':')), 0},
                     gain->bytes, SHARE_DEFAULT_MEMORY);
    seconds = fmin(gain->by_loads / run->parallelism, run->seconds - seconds);
    if (findings->suggestion_count > before && measurement_matters(run, seconds)) {
        char *reason = must_format(
            "That is on top of --stable, which it needs: there dlopen loaded a library again %s "
            "times. Each would come from a copy in memory, which /proc/PID/maps then names. "
            "libraries.md lists what else differs.",
            display_count(gain->loads).text);
        findings_suggest(
            findings, (struct suggestion){SETTING_LIBRARIES, must_format("1"), seconds, reason, 0},
            0, SHARE_DEFAULT_MEMORY);
    }
}

/* The changed folder that has the most gain directly in it, or in what it replaced. */
static const struct folder *most_obstructed(const struct folder *folder, double *most)
{
    const struct folder *worst = NULL;
    double own = folder->gain.seconds;
    for (const struct folder *child = folder->first_child; child && !folder->is_replaced;
         child = child->next_sibling) {
        const struct folder *below = child->obstacle ? most_obstructed(child, most) : NULL;
        worst = below ? below : worst;
        own -= child->gain.seconds;
    }
    if (folder->obstacle && own > *most) {
        *most = own;
        return folder;
    }
    return worst;
}

static double extra_saving(const struct measurement *run, const struct gain *gain,
                           bool beside_groups)
{
    return measurement_saving(run, gain->seconds - (beside_groups ? gain->by_groups : 0));
}

static void note_obstacle(const struct folder *root, double seconds, struct findings *findings)
{
    double most = 0;
    const struct folder *folder = most_obstructed(root, &most);
    if (folder) {
        findings_note(findings,
                      "Repeats that took another %s are in folders that did not stand still, such "
                      "as %s: %s.%s",
                      display_seconds(seconds).text, folder->path, folder->obstacle,
                      strstr(folder->obstacle, "__pycache__")
                          ? " Python writes that once, so ask again."
                          : "");
    }
}

/* Saves following the paths of a run in which next to nothing repeats. */
static bool may_matter(const struct measurement *run)
{
    const struct profile *profile = run->profile;
    double seconds = 0;
    for (uint32_t i = 1, count = profile->path_count; i <= count; i++) {
        if (profile->paths[i].loads > 1) {
            return true;
        }
        for (enum file_call call = 0; call < FILE_CALL_COUNT; call++) {
            seconds += fmax(0, measurement_net(run, &profile->paths[i].stable[call]));
        }
    }
    return measurement_matters(run, measurement_saving(run, seconds));
}

void stable_savings_suggest(const struct measurement *run, bool beside_groups,
                            struct findings *findings)
{
    if (!may_matter(run)) {
        return;
    }
    if (run->profile->changes_lost) {
        findings_note(findings, "Stable folders were left out: the run changed a path that could "
                                "not be recorded.");
        return;
    }
    struct folder_tree tree = folder_tree_build(run);
    struct ranking chosen = choose_unchanged(&tree, run);
    struct gain gain = {0};
    char *value = NULL;
    for (size_t i = 0; i < chosen.count; i++) {
        gain_add(&gain, &chosen.folders[i]->gain);
        list_append(&value, ":", "%s", chosen.folders[i]->path);
    }
    if (value && measurement_matters(run, extra_saving(run, &gain, beside_groups))) {
        suggest(run, value, &gain, findings);
        if (!tree.checked_all) {
            findings_note(findings,
                          "There was too much to look at every timestamp, so a change by a "
                          "static program or from outside the run may have been missed.");
        }
    }
    free(value);
    struct gain rest = {.seconds = tree.root->gain.seconds - gain.seconds,
                        .by_groups = tree.root->gain.by_groups - gain.by_groups};
    if (measurement_matters(run, extra_saving(run, &rest, beside_groups))) {
        note_obstacle(tree.root, extra_saving(run, &rest, beside_groups), findings);
    }
}
