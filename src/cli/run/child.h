/* Starts the command, and stands in for it towards whoever started us. */
#ifndef SACACHE_CLI_RUN_CHILD_H
#define SACACHE_CLI_RUN_CHILD_H

#include "util/display.h"

#include <stdbool.h>
#include <sys/types.h>

struct ending {
    bool started; /* if not, the cause has been printed, and the status is 126 or 127 */
    pid_t pid;
    int status; /* as from waitpid */
    double seconds;
    double seconds_waiting; /* for anything but a processor, roughly */
};

/* Replaces this process. */
_Noreturn void child_become(char **command);

/*
 * Passes signals on until the command ends. They stay blocked afterwards. An agent that is prepared
 * runs beside it. Unless we `will_print`, standard error is left to the command too.
 */
struct ending child_supervise(char **command, bool will_print);

/* "SIGSEGV", or "signal 40" */
struct figure child_describe_signal(int number);

/* Dies of the command's signal, or returns its exit status. */
int child_end_alike(const struct ending *ending);

#endif
