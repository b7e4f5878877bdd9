/* Starting the command, passing signals on to it, and ending as it did. */
#include "cli/run/child.h"

#include "agent/agent.h"
#include "util/fail.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    EXIT_CANNOT_EXECUTE = 126,
    EXIT_NOT_FOUND = 127,
    EXIT_BY_SIGNAL = 128,
};

/* Returns only on failure, with the status that a shell would give. */
static int execute(char **command)
{
    execvp(command[0], command);
    int cause = errno;
    if (cause == ENOENT && !strchr(command[0], '/')) {
        warn_user("%s: command not found", command[0]);
    } else if (cause == ENOENT && access(command[0], F_OK) == 0) {
        warn_user("%s: its interpreter was not found", command[0]);
    } else {
        warn_user("%s: %s", command[0], strerror(cause));
    }
    return cause == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_EXECUTE;
}

void child_become(char **command)
{
    _exit(execute(command));
}

/* All but those of job control, which must stop and resume us along with the command. */
static sigset_t signals_to_watch(void)
{
    sigset_t signals;
    sigfillset(&signals);
    sigdelset(&signals, SIGTSTP);
    sigdelset(&signals, SIGTTIN);
    sigdelset(&signals, SIGTTOU);
    sigdelset(&signals, SIGCONT);
    return signals;
}

/*
 * A terminal signals the whole foreground group, so the command has had those already; but a
 * hangup goes to the session's leader alone. What the command sent us is not for itself.
 */
static bool is_for_command(const siginfo_t *info, pid_t child)
{
    if (info->si_code != SI_KERNEL) {
        return info->si_signo != SIGCHLD && info->si_pid != child;
    }
    if (info->si_signo == SIGHUP) {
        return getsid(0) == getpid();
    }
    return info->si_signo != SIGINT && info->si_signo != SIGQUIT && info->si_signo != SIGWINCH;
}

static int relay_until_end(pid_t child, const sigset_t *watched, struct rusage *usage)
{
    int status = 0;
    pid_t ended = 0;
    while ((ended = wait4(child, &status, WNOHANG, usage)) == 0) {
        siginfo_t info;
        if (sigwaitinfo(watched, &info) > 0 && is_for_command(&info, child)) {
            kill(child, info.si_signo);
        }
        agent_check();
    }
    if (ended < 0) {
        fail("cannot wait for the command: %m");
    }
    return status;
}

/*
 * So that the other ends of pipes and sockets notice when the command closes them. Files stay open,
 * since we may have inherited a POSIX lock on one.
 */
static void leave_streams(bool will_print)
{
    DIR *listing = opendir("/proc/self/fd");
    for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));) {
        int fd = (int)strtol(entry->d_name, NULL, 10);
        struct statx status;
        if (fd >= STDERR_FILENO + will_print && fcntl(fd, F_GETFD) == 0 &&
            statx(fd, "", AT_EMPTY_PATH | AT_STATX_DONT_SYNC, STATX_TYPE, &status) == 0 &&
            (S_ISFIFO(status.stx_mode) || S_ISSOCK(status.stx_mode))) {
            /* Or a later file would get its number, and any message. */
            int nothing = fd == STDERR_FILENO ? open("/dev/null", O_WRONLY) : -1;
            nothing < 0 ? close(fd) : (dup2(nothing, fd), close(nothing));
        }
    }
    if (listing) {
        closedir(listing);
    }
    close(STDIN_FILENO);
    close(STDOUT_FILENO);
}

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

struct ending child_supervise(char **command, bool will_print)
{
    double began = seconds_now();
    sigset_t watched = signals_to_watch();
    sigset_t inherited_mask;
    sigprocmask(SIG_BLOCK, &watched, &inherited_mask);
    sighandler_t inherited_handler = signal(SIGCHLD, SIG_DFL); /* if ignored, no status is kept */
    pid_t parent = getpid();
    int failure[2]; /* a successful exec closes it with nothing written */
    pid_t child = pipe2(failure, O_CLOEXEC) == 0 ? fork() : -1;
    if (child < 0) {
        fail("cannot start %s: %m", command[0]);
    }
    if (child == 0) {
        /* SIGKILL cannot be passed on, so the kernel does it. */
        if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() != parent) {
            raise(SIGKILL);
        }
        signal(SIGCHLD, inherited_handler);
        sigprocmask(SIG_SETMASK, &inherited_mask, NULL);
        int status = execute(command);
        _exit(write(failure[1], "", 1) == 1 ? status : EXIT_CANNOT_EXECUTE);
    }
    close(failure[1]);
    agent_start();
    char byte = 0;
    struct ending ending = {.started = read(failure[0], &byte, 1) != 1, .pid = child};
    close(failure[0]);
    leave_streams(will_print);
    struct rusage usage = {0};
    ending.status = relay_until_end(child, &watched, &usage);
    ending.seconds = seconds_now() - began;
    agent_finish(!WIFSIGNALED(ending.status));
    double idle = ending.seconds - seconds_of(usage.ru_utime) - seconds_of(usage.ru_stime);
    ending.seconds_waiting =
        idle * (double)usage.ru_nvcsw / (double)(usage.ru_nvcsw + usage.ru_nivcsw + 1);
    return ending;
}

/* sigabbrev_np needs glibc 2.32. */
struct figure child_describe_signal(int number)
{
#define NAMED(name) [name] = #name
    static const char *const names[NSIG] = {
        NAMED(SIGHUP),  NAMED(SIGINT),  NAMED(SIGQUIT),   NAMED(SIGILL),  NAMED(SIGTRAP),
        NAMED(SIGABRT), NAMED(SIGBUS),  NAMED(SIGFPE),    NAMED(SIGKILL), NAMED(SIGUSR1),
        NAMED(SIGSEGV), NAMED(SIGUSR2), NAMED(SIGPIPE),   NAMED(SIGALRM), NAMED(SIGTERM),
        NAMED(SIGXCPU), NAMED(SIGXFSZ), NAMED(SIGVTALRM), NAMED(SIGPROF), NAMED(SIGIO),
        NAMED(SIGPWR),  NAMED(SIGSYS),
    };
    struct figure figure;
    if (number < NSIG && names[number]) {
        snprintf(figure.text, sizeof figure.text, "%s", names[number]);
    } else {
        snprintf(figure.text, sizeof figure.text, "signal %d", number);
    }
    return figure;
}

int child_end_alike(const struct ending *ending)
{
    if (!WIFSIGNALED(ending->status)) {
        return WEXITSTATUS(ending->status);
    }
    int number = WTERMSIG(ending->status);
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    prctl(PR_SET_DUMPABLE, 0); /* our core must not replace the command's */
    signal(number, SIG_DFL);
    raise(number);
    sigprocmask(SIG_UNBLOCK, &only, NULL);
    return EXIT_BY_SIGNAL + number;
}
