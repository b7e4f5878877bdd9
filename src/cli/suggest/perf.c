/* Starts and stops perf record, and runs perf script. */
#include "cli/suggest/perf.h"

#include "cli/fail.h"
#include "cli/shell.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    DATA_MEBIBYTES_MAX = 256, /* about two minutes of one processor */
    EXIT_NOT_FOUND = 127,
};

/* perf starts its own command once it is recording, and stops when that ends. */
static _Noreturn void become_perf(const char *data, pid_t target, const char *errors, int input,
                                  int output)
{
    setpgid(0, 0); /* away from the terminal's interrupts */
    dup2(input, STDIN_FILENO);
    fcntl(STDIN_FILENO, F_SETFD, 0); /* it was that already, if ours is closed */
    dup2(output, STDOUT_FILENO);
    dup2(open(errors, O_WRONLY | O_CREAT | O_CLOEXEC, 0600), STDERR_FILENO);
    unsetenv("LD_PRELOAD");
    execlp("perf", "perf", "record", "--no-buildid", "--no-buildid-cache", "--no-bpf-event",
           "--event", "cpu-clock:u", "--count", must_format("%d", PERF_PERIOD), "--call-graph",
           "dwarf", "--max-size", must_format("%dM", DATA_MEBIBYTES_MAX), "--output", data, "--pid",
           must_format("%d", target), "--", "/bin/sh", "-c", "echo; read -r end", NULL);
    _exit(EXIT_NOT_FOUND);
}

static char *explain_failure(int status, const char *errors)
{
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_NOT_FOUND) {
        return must_format("perf is not installed (Debian package linux-perf)");
    }
    char text[4096] = "";
    FILE *file = fopen(errors, "re");
    if (file) {
        text[fread(text, 1, sizeof text - 1, file)] = '\0';
        fclose(file);
    }
    if (strstr(text, "perf_event_paranoid")) {
        return must_format("perf may not record (kernel.perf_event_paranoid must be 2 or less)");
    }
    const char *line = text + strspn(text, " \n");
    line += strncmp(line, "Error:\n", strlen("Error:\n")) == 0 ? strlen("Error:\n") : 0;
    return must_format("perf cannot record (%.*s)", (int)strcspn(line, "\n"), line);
}

struct perf perf_start(const char *folder)
{
    struct perf perf = {.data = must_format("%s/perf.data", folder)};
    char *errors = must_format("%s/perf.txt", folder);
    int lifeline[2];
    int ready[2];
    pid_t self = getpid();
    perf.pid = pipe2(lifeline, O_CLOEXEC) == 0 && pipe2(ready, O_CLOEXEC) == 0 ? fork() : -1;
    if (perf.pid < 0) {
        fail("cannot start perf: %m");
    }
    if (perf.pid == 0) {
        become_perf(perf.data, self, errors, lifeline[0], ready[1]);
    }
    close(lifeline[0]);
    close(ready[1]);
    perf.lifeline = lifeline[1];
    char byte = 0;
    if (read(ready[0], &byte, 1) != 1 || byte != '\n') {
        int status = 0;
        close(perf.lifeline);
        waitpid(perf.pid, &status, 0);
        perf.failure = explain_failure(status, errors);
    }
    close(ready[0]);
    free(errors);
    return perf;
}

void perf_stop(struct perf *perf)
{
    if (perf->failure) {
        return;
    }
    close(perf->lifeline);
    waitpid(perf->pid, NULL, 0);
    struct stat status;
    perf->stopped_early =
        stat(perf->data, &status) == 0 && status.st_size >> 20 >= DATA_MEBIBYTES_MAX;
}

FILE *perf_open_stacks(const struct perf *perf)
{
    char *line = must_format("perf script --no-inline --no-demangle --fields ip,sym,dso "
                             "2>/dev/null </dev/null --input");
    shell_append(&line, perf->data);
    FILE *stacks = popen(line, "re");
    if (!stacks) {
        fail("cannot run perf script: %m");
    }
    free(line);
    return stacks;
}

void perf_release(struct perf *perf)
{
    free(perf->failure);
    free(perf->data);
}
