/* Gives costly functions their prototypes, and judges them by what the second run counted. */
#include "analysis/profile/candidates.h"

#include "analysis/profile/dwarf_prototype.h"
#include "analysis/profile/group_savings.h"
#include "analysis/profile/header_prototype.h"
#include "cache/geometry.h"
#include "prototype/selection.h"

#include <stdlib.h>
#include <string.h>

enum {
    NAMED_MAX = 3, /* functions in one note */
    ERROR_MAX = 2048,
};

static const double HIT_SECONDS = 30e-9;

/* The costliest of some functions, without those that are part of another. */
struct shortlist {
    const struct hot_function *functions[CANDIDATES_MAX];
    size_t count;
};

static bool shortlist_covers(const struct shortlist *list, const struct hot_function *function)
{
    for (size_t i = 0; i < list->count; i++) {
        if (hot_function_overlaps(function, list->functions[i])) {
            return true;
        }
    }
    return false;
}

static void shortlist_add(struct shortlist *list, const struct hot_function *function)
{
    if (!shortlist_covers(list, function)) {
        list->functions[list->count++] = function;
    }
}

static void note_each(const struct shortlist *list, const char *before, const char *after,
                      const struct measurement *run, struct findings *findings)
{
    char *names = NULL;
    for (size_t i = 0; i < list->count && i < NAMED_MAX; i++) {
        list_append(&names, ", ", "%s (%s)", list->functions[i]->name,
                    display_seconds(list->functions[i]->seconds / run->parallelism).text);
    }
    if (names) {
        findings_note(findings, "%s: %s.%s%s", before, names, *after ? " " : "", after);
    }
    free(names);
}

/* The library knows these by name. */
static bool is_ready_made(const char *name)
{
    for (enum builtin function = 0; function < BUILTIN_COUNT; function++) {
        enum catalog_group group = catalog_group(function);
        if ((group == GROUP_MATH || group == GROUP_CRYPT) && catalog_group_is_built(group) &&
            strcmp(catalog_name(function), name) == 0) {
            return true;
        }
    }
    return false;
}

/* One with no result, or with no parameter, is called for its effects. */
static bool is_of_scalars_and_strings(const char *prototype)
{
    char bytes[ERROR_MAX];
    struct text error = TEXT_OVER(bytes);
    struct selection selection;
    if (!selection_parse(&selection, prototype, &error)) {
        return false;
    }
    const struct signature *signature =
        selection.prototypes ? &selection.prototypes->signature : NULL;
    bool fits = signature && signature->parameter_count > 0 &&
                signature->result.role == ROLE_VALUE && signature->result.layout.kind != KIND_VOID;
    for (size_t i = 0; fits && i < signature->parameter_count; i++) {
        enum role role = signature->parameters[i].role;
        fits = role == ROLE_VALUE || role == ROLE_STRING;
    }
    selection_release(&selection);
    return fits;
}

static bool has_name(const struct candidates *candidates, const char *name)
{
    for (size_t i = 0; i < candidates->count; i++) {
        if (strcmp(candidates->all[i].function->name, name) == 0) {
            return true;
        }
    }
    return false;
}

struct candidates candidates_choose(const struct hot_functions *functions,
                                    const char *header_folders, const struct measurement *run,
                                    struct findings *findings)
{
    size_t count = functions->count < CANDIDATES_MAX ? functions->count : CANDIDATES_MAX;
    char *items[CANDIDATES_MAX] = {0};
    for (size_t i = 0; i < count; i++) {
        const char *name = functions->all[i].name;
        items[i] = is_ready_made(name) || functions->all[i].uses_files
                       ? must_format("%s", name)
                       : dwarf_prototype(&functions->all[i]);
    }
    header_prototypes_find(functions->all, items, count, header_folders);

    struct candidates candidates = {0};
    struct shortlist chosen = {0};
    struct shortlist undeclared = {0};
    struct shortlist unfit = {0};
    for (size_t i = 0; i < count; i++) {
        const struct hot_function *function = &functions->all[i];
        bool fits = items[i] && (is_ready_made(function->name) ||
                                 (!function->uses_files && is_of_scalars_and_strings(items[i])));
        if (fits && !has_name(&candidates, function->name)) {
            candidates.all[candidates.count++] =
                (struct candidate){function, items[i], 0, 0, 0, false};
            shortlist_add(&chosen, function);
            continue;
        }
        if (!fits && !function->uses_files && !shortlist_covers(&chosen, function)) {
            shortlist_add(items[i] ? &unfit : &undeclared, function);
        }
        free(items[i]);
    }
    note_each(&undeclared, "Costly, but with no prototype",
              "No installed header declares it, and " NO_DWARF ". Name its header's folder with "
              "--include-dir.",
              run, findings);
    note_each(&unfit, "Costly, but not a function from scalars and strings to a scalar",
              "If it is pure, sacache prototype helps to describe its pointers.", run, findings);
    return candidates;
}

void candidates_note_unmeasured(const struct candidates *candidates, const char *remedy,
                                const struct measurement *run, struct findings *findings)
{
    struct shortlist list = {0};
    for (size_t i = 0; i < candidates->count; i++) {
        shortlist_add(&list, candidates->all[i].function);
    }
    note_each(&list, "Costly, and worth caching if the arguments recur", remedy, run, findings);
}

/* It takes a repeat to cost what any other call does. */
static double saving_of(const struct candidate *candidate, const struct measurement *run)
{
    if (!candidate->calls || candidate->disagreed) {
        return 0;
    }
    double calls = (double)candidate->calls;
    return measurement_saving(run,
                              candidate->function->seconds * (double)candidate->repeats / calls -
                                  HIT_SECONDS * calls);
}

static void suggest(const struct candidate *candidate, const struct measurement *run,
                    struct findings *findings)
{
    const struct hot_function *function = candidate->function;
    const char *caveat =
        strncmp(function->name, "crypt", strlen("crypt")) == 0 && is_ready_made(function->name)
            ? "A hit shows in the time of a login: read crypt.md first."
            : "That is evidence that it is pure, not proof: other effects, or other input, would "
              "not have shown.";
    char *reason = must_format(
        "%s took %s. Of its %s calls, %s repeated earlier arguments, and their results agreed. %s",
        function->name, display_seconds(function->seconds / run->parallelism).text,
        display_count(candidate->calls).text,
        display_percent(candidate->repeats, candidate->calls).text, caveat);
    struct suggestion suggestion = {SETTING_FUNCTIONS, must_format("%s", candidate->item),
                                    saving_of(candidate, run), reason, 0};
    /* Results that never recur need no room, and there are at least this few that do. */
    uint64_t results =
        candidate->most_results < candidate->repeats ? candidate->most_results : candidate->repeats;
    findings_suggest(findings, suggestion, results * GEOMETRY_DEFAULT_ENTRY_SIZE,
                     PRIVATE_TABLE_BYTES);
}

/* The one with the most saving that no chosen one includes. NULL if none matters. */
static const struct candidate *next_best(const struct candidates *candidates,
                                         const struct shortlist *chosen,
                                         const struct measurement *run)
{
    const struct candidate *best = NULL;
    for (const struct candidate *each = candidates->all; each < candidates->all + candidates->count;
         each++) {
        if (measurement_matters(run, saving_of(each, run)) &&
            !shortlist_covers(chosen, each->function) &&
            (!best || saving_of(each, run) > saving_of(best, run))) {
            best = each;
        }
    }
    return best;
}

void candidates_suggest(const struct candidates *candidates, const struct measurement *run,
                        struct findings *findings)
{
    struct shortlist chosen = {0};
    for (const struct candidate *best = NULL; (best = next_best(candidates, &chosen, run));) {
        shortlist_add(&chosen, best->function);
        suggest(best, run, findings);
    }
    struct shortlist impure = {0};
    struct shortlist unreached = {0};
    struct shortlist unrepeated = {0};
    for (size_t i = 0; i < candidates->count; i++) {
        const struct candidate *each = &candidates->all[i];
        if (each->disagreed) {
            shortlist_add(&impure, each->function);
        } else if (!shortlist_covers(&chosen, each->function)) {
            shortlist_add(each->calls ? &unrepeated : &unreached, each->function);
        }
    }
    note_each(&impure, "Not pure, since the same arguments gave another result", "", run, findings);
    note_each(&unreached, "No call reached the cache in the second run", "", run, findings);
    note_each(&unrepeated, "Too few arguments recur, or a call costs little more than a hit", "",
              run, findings);
}
