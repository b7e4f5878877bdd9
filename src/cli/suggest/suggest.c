/* sacache suggest: runs a command uncached, and says which settings would save it the most time. */
#include "cli/suggest/suggest.h"

#include "analysis/profile/group_savings.h"
#include "analysis/profile/stable_savings.h"
#include "cli/command.h"
#include "cli/run/environment.h"
#include "cli/run/program.h"
#include "cli/suggest/work_folder.h"

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    EVICTIONS_MAX = 10000 /* a few go long before a table is full */
};

struct session {
    const struct arguments *arguments;
    struct work_folder folder;
    off_t input_offset; /* of standard input before the first run; negative if it cannot go back */
    struct measurement run;
    struct ending ending;
    struct findings findings;
};

static char *spell_ending(int status)
{
    return WIFSIGNALED(status) ? must_format("a signal (%s)", strsignal(WTERMSIG(status)))
                               : must_format("status %d", WEXITSTATUS(status));
}

static void count_repeats(struct session *session, struct candidates *candidates)
{
    warn_user("running %s again to count its functions' repeats, with its output dropped",
              session->arguments->operands[0]);
    if (session->input_offset >= 0) {
        lseek(STDIN_FILENO, session->input_offset, SEEK_SET);
    }
    struct ending ending =
        second_run_count(session->arguments->operands, candidates, session->folder.path);
    if (ending.status == session->ending.status) {
        candidates_suggest(candidates, &session->run, &session->findings);
        return;
    }
    char *how = spell_ending(ending.status);
    char *remedy = must_format(
        "The second run ended otherwise than the first, with %s, so its counts were not used.",
        how);
    candidates_note_unmeasured(candidates, remedy, &session->run, &session->findings);
    free(remedy);
    free(how);
}

static void consider_functions(struct session *session, const struct perf *perf)
{
    const struct measurement *run = &session->run;
    struct findings *findings = &session->findings;
    if (perf->failure) {
        findings_note(findings, "The functions of shared libraries were left out: %s.",
                      perf->failure);
        return;
    }
    if (!measurement_matters(run, measurement_saving(run, run->user_seconds * run->user_weight))) {
        return;
    }
    /* perf and libdw would download debugging files unasked. The command keeps its own setting. */
    const char *servers = getenv("DEBUGINFOD_URLS");
    unsetenv("DEBUGINFOD_URLS");
    struct hot_functions functions = hot_functions_find(perf, run);
    struct candidates candidates = candidates_choose(
        &functions, arguments_value(session->arguments, "include-dir"), run, findings);
    if (servers) {
        environment_set("DEBUGINFOD_URLS", must_format("%s", servers));
    }
    if (functions.failed) {
        findings_note(findings, "The functions of shared libraries were left out: perf script "
                                "could not read the samples.");
    } else if (perf->stopped_early) {
        findings_note(findings, "Functions were sampled only in the first part of the run.");
    }
    if (candidates.count && arguments_switch(session->arguments, "run-twice")) {
        count_repeats(session, &candidates);
    } else if (candidates.count) {
        findings->needs_second_run = true;
        candidates_note_unmeasured(
            &candidates,
            "To count that, the command must run a second time: if that is safe, add --run-twice.",
            run, findings);
    }
}

static void note_doubts(const struct measurement *run, int status, struct findings *findings)
{
    if (status != 0) {
        char *how = spell_ending(status);
        findings_note(findings,
                      "The command ended with %s. The figures are for what it did until then.",
                      how);
        free(how);
    }
    if (!run->profile->programs) {
        findings_note(findings, "No process loaded the library, so no call was measured.");
    }
    if (run->profile->paths_lost || share_usage(run->table).evictions > EVICTIONS_MAX) {
        findings_note(
            findings,
            "The run used more paths or blocks than can be tracked, so some repeats were missed.");
    }
}

static void report(struct session *session, const struct perf *perf)
{
    struct findings *findings = &session->findings;
    *findings = (struct findings){.command = session->arguments->operands,
                                  .run_seconds = session->run.seconds};
    note_doubts(&session->run, session->ending.status, findings);
    bool has_groups = group_savings_suggest(&session->run, findings);
    stable_savings_suggest(&session->run, has_groups, findings);
    consider_functions(session, perf);
    (arguments_switch(session->arguments, "json") ? findings_print_json : findings_print)(findings);
}

static int suggest_settings(const struct arguments *arguments)
{
    if (arguments->operand_count == 0) {
        fail_usage("COMMAND is missing");
    }
    struct options options = environment_read();
    program_warn_if_unreachable(arguments->operands[0]);
    struct session session = {
        .arguments = arguments,
        .folder = work_folder_make(),
        .input_offset = lseek(STDIN_FILENO, 0, SEEK_CUR),
    };
    const char *wants_perf = arguments_value(arguments, "perf");
    struct perf perf = wants_perf && !arguments_switch(arguments, "perf")
                           ? (struct perf){.failure = must_format("--no-perf was given")}
                           : perf_start(session.folder.path);
    session.run = first_run_measure(arguments->operands, options.ttl, &session.ending);
    perf_stop(&perf);
    if (session.ending.started) {
        report(&session, &perf);
    }
    work_folder_remove(&session.folder);
    fflush(stdout);
    return child_end_alike(&session.ending);
}

static const struct command suggest_command = {
    .name = "suggest",
    .rank = 3,
    .synopsis = "[options] -- COMMAND...",
    .summary = "run a program uncached, and say which settings would speed it up",
    .description =
        "Runs COMMAND once with every call made for real, and prints the settings to paste, best "
        "first, each with the time that it would save. It measures repeated reads, opens, listings "
        "and lookups of paths, users and hosts in all the run's processes. With perf it also finds "
        "the costly functions of shared libraries. It ends as COMMAND did.\n\n"
        "  sacache suggest -- python3 train.py\n"
        "  sacache suggest --run-twice -- ./model",
    .flags =
        (const struct flag[]){
            {"json", .help = "Print JSON, as the last line of standard output"},
            {"run-twice", .help = "If there are costly functions, run COMMAND again to count how "
                                  "often their arguments recur and to compare their results"},
            {"include-dir", "FOLDER",
             "Look for those functions' headers there too; may be repeated", '\n', 'I'},
            {"perf", .help = "Sample functions with perf (default: on, if it works)"},
            {0},
        },
    .takes_command = true,
    .run = suggest_settings,
};

REGISTER_COMMAND(suggest_command)
