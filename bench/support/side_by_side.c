/*
 * side_by_side [--self-timed] WORK BESIDE TARGET HITS ROUNDS THEIRS... --vs OURS...
 *
 * Prints one row (see row.h) for two commands. Each may begin with VARIABLE=VALUE words. They are
 * timed whole, with their output thrown away; or, with --self-timed, each prints its nanoseconds.
 */
#include "support/row.h"

#include <err.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

struct command {
    char **arguments;
    char **environment;
};

struct pair {
    struct command theirs;
    struct command ours;
    bool self_timed;
};

static struct command command_of(char **words)
{
    size_t own = 0;
    size_t inherited = 0;
    while (words[own] && strchr(words[own], '=')) {
        own++;
    }
    while (environ[inherited]) {
        inherited++;
    }
    char **environment = calloc(own + inherited + 1, sizeof *environment);
    if (!environment || !words[own]) {
        errx(2, "a command is missing");
    }
    memcpy(environment, words, own * sizeof *words);
    memcpy(environment + own, environ, inherited * sizeof *environ);
    return (struct command){words + own, environment};
}

static double time_of(const struct command *command, int output)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    pid_t child = 0;
    int status = 0;
    double began = row_clock();
    if (posix_spawnp(&child, command->arguments[0], &actions, NULL, command->arguments,
                     command->environment) != 0 ||
        waitpid(child, &status, 0) < 0 || status != 0) {
        errx(1, "%s failed", command->arguments[0]);
    }
    double took = row_clock() - began;
    posix_spawn_file_actions_destroy(&actions);
    return took;
}

static double measure(const struct command *command, bool self_timed)
{
    /* Not /dev/null, at the sight of which grep stops at the first match. */
    int output = self_timed ? open(".", O_TMPFILE | O_RDWR, 0600) : open("/dev/zero", O_WRONLY);
    if (output < 0) {
        err(1, "no place for the output");
    }
    double took = time_of(command, output);
    char printed[64] = "";
    if (self_timed && (pread(output, printed, sizeof printed - 1, 0) < 0 ||
                       (took = strtod(printed, NULL)) <= 0)) {
        errx(1, "%s printed no time", command->arguments[0]);
    }
    close(output);
    return took;
}

static double measure_theirs(void *context)
{
    struct pair *pair = context;
    return measure(&pair->theirs, pair->self_timed);
}

static double measure_ours(void *context)
{
    struct pair *pair = context;
    return measure(&pair->ours, pair->self_timed);
}

int main(int count, char **words)
{
    bool self_timed = count > 1 && strcmp(words[1], "--self-timed") == 0;
    words += 1 + self_timed;
    int divider = 0;
    while (words[divider] && strcmp(words[divider], "--vs") != 0) {
        divider++;
    }
    if (divider < 6 || !words[divider] || strlen(words[2]) < 2 || atoi(words[4]) < 1) {
        errx(2, "usage: [--self-timed] WORK BESIDE TARGET HITS ROUNDS THEIRS... --vs OURS...");
    }
    words[divider] = NULL;
    struct pair pair = {command_of(words + 5), command_of(words + divider + 1), self_timed};
    row_measure(&(struct row){words[0], words[1], words[2], words[3], atoi(words[4])},
                measure_theirs, measure_ours, &pair);
    free(pair.theirs.environment);
    free(pair.ours.environment);
    return EXIT_SUCCESS;
}
