/* Saves and restores what supervising a command changes. */
#include "cli/suggest/suggest.h"

#include "util/fail.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct launch launch_prepare(void)
{
    size_t count = 0;
    while (environ && environ[count]) {
        count++;
    }
    struct launch launch = {.environment = must_allocate(count + 1, sizeof(char *))};
    for (size_t i = 0; i < count; i++) {
        launch.environment[i] = environ[i]; /* libc never frees these */
    }
    fflush(stdout);
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        launch.streams[fd] = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    }
    sigprocmask(SIG_BLOCK, NULL, &launch.mask);
    return launch;
}

struct ending launch_run(struct launch *launch, char **command)
{
    struct ending ending = child_supervise(command, true);
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (launch->streams[fd] >= 0) {
            dup2(launch->streams[fd], fd);
            close(launch->streams[fd]);
        }
    }
    clearenv();
    for (char **entry = launch->environment; *entry; entry++) {
        putenv(*entry);
    }
    free(launch->environment);

    /* An interrupt that ended the command must not end us before we have reported. */
    sigset_t all;
    sigfillset(&all);
    while (sigtimedwait(&all, NULL, &(struct timespec){0}) > 0) {
    }
    sigprocmask(SIG_SETMASK, &launch->mask, NULL);
    return ending;
}
