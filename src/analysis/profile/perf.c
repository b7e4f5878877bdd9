/* Starts and stops perf record, and runs perf script. */
#include "analysis/profile/perf.h"

#include "util/fail.h"
#include "util/shell.h"

#include <fcntl.h>
#include <linux/perf_event.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    DATA_MEBIBYTES_MAX = 256, /* about two minutes of one processor */
    EXIT_NOT_FOUND = 127,
    DATA_OFFSET_AT = 40, /* in the header of perf's file, before the size */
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
    /* Without --user-callchains it asks for the kernel's stacks too, which may take privileges. */
    execlp("perf", "perf", "record", "--no-buildid", "--no-buildid-cache", "--no-bpf-event",
           "--event", "cpu-clock:u", "--count", must_format("%d", PERF_PERIOD), "--call-graph",
           "dwarf", "--user-callchains", "--max-size", must_format("%dM", DATA_MEBIBYTES_MAX),
           "--output", data, "--pid", must_format("%d", target), "--", "/bin/sh", "-c",
           "echo; read -r end", NULL);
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

/*
 * perf keeps a process's mappings across an exec, and may then unwind libc or libm by the old
 * address, which cuts short about half of such programs' stacks. So each record of an exec becomes
 * that of a fork from the idle task, which has no mappings. The two are as long as this needs.
 */
static void begin_anew_at_each_exec(char *bytes, size_t size)
{
    uint64_t data[2] = {0};
    if (size >= DATA_OFFSET_AT + sizeof data &&
        memcmp(bytes, "PERFILE2", strlen("PERFILE2")) == 0) {
        memcpy(data, bytes + DATA_OFFSET_AT, sizeof data);
    }
    struct {
        struct perf_event_header header;
        uint32_t ids[4]; /* pid, tid and a name; or pid, parent's pid, tid, parent's tid */
    } record;
    uint64_t end = data[0] + data[1] < size ? data[0] + data[1] : size;
    for (uint64_t at = data[0]; at < end && end - at >= sizeof record; at += record.header.size) {
        memcpy(&record, bytes + at, sizeof record);
        if (record.header.size == 0) {
            return;
        }
        if (record.header.type == PERF_RECORD_COMM &&
            record.header.misc & PERF_RECORD_MISC_COMM_EXEC) {
            record.header.type = PERF_RECORD_FORK;
            record.ids[2] = record.ids[1];
            record.ids[1] = record.ids[3] = 0;
            memcpy(bytes + at, &record, sizeof record);
        }
    }
}

void perf_stop(struct perf *perf)
{
    if (perf->failure) {
        return;
    }
    perf->stopped_early = waitpid(perf->pid, NULL, WNOHANG) > 0;
    close(perf->lifeline);
    if (!perf->stopped_early) {
        waitpid(perf->pid, NULL, 0);
    }
    struct stat status = {0};
    int fd = open(perf->data, O_RDWR | O_CLOEXEC);
    if (fd < 0) {
        return;
    }
    size_t size = fstat(fd, &status) == 0 ? (size_t)status.st_size : 0;
    char *bytes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (bytes != MAP_FAILED) {
        begin_anew_at_each_exec(bytes, size);
        munmap(bytes, size);
    }
    close(fd);
    perf->stopped_early |= size >> 20 >= DATA_MEBIBYTES_MAX;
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
