/*
 * The agent's life, as its launcher sees it. Both have the lock by one description, so the launcher
 * can give it up for an agent that is stuck. A run inside another has libsacache.so in it, which
 * the system calls here go past.
 */
#include "agent/agent.h"

#include "agent/workers.h"
#include "cache/system_call.h"
#include "store/contents/io.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* Out of the delay that is allowed. */
enum {
    TIME_TO_FLUSH = 100 * MILLISECOND,
    TIME_TO_DIE = 100 * MILLISECOND,
};

static struct {
    struct store *store;
    bool outlasts_run;
    long lock;
    struct backlog *backlog; /* if the lock was free from the start */
    struct orders *orders;   /* NULL unless it is prepared */
    pid_t process;
    int64_t began;
} agent;

void agent_prepare(struct store *store, bool outlasts_run)
{
    agent.outlasts_run = outlasts_run;
    agent.store = store;
    agent.lock = store ? backlog_open_lock(store, true) : -1;
    if (agent.lock < 0) {
        return;
    }
    agent.began = backlog_now();
    agent.orders = system_call_address(SYSTEM_CALL(
        mmap, NULL, sizeof *agent.orders, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1));
    if (agent.orders && SYSTEM_CALL(flock, agent.lock, LOCK_EX | LOCK_NB) == 0) {
        agent.backlog = backlog_take_over(agent.lock);
        agent.orders->is_serving = agent.backlog != NULL;
    }
}

bool agent_is_prepared(void)
{
    return agent.orders != NULL;
}

static void close_unless_lock(void *unused, long folder, const char *name)
{
    (void)unused;
    char *end = NULL;
    long fd = strtol(name, &end, 10);
    if (end != name && fd != folder && fd != agent.lock) {
        SYSTEM_CALL(close, fd);
    }
}

/* Nobody must wait for a pipe or a mount that only the agent still has. */
static bool let_go_of_all(void)
{
    _Alignas(8) char buffer[4096];
    long folder = SYSTEM_CALL(openat, AT_FDCWD, "/proc/self/fd", O_RDONLY | O_DIRECTORY);
    for (uint64_t position = 0; folder >= 0 && io_list(folder, &position, buffer, sizeof buffer,
                                                       close_unless_lock, NULL);) {
    }
    io_close(folder);
    return folder >= 0 && SYSTEM_CALL(chdir, "/") == 0;
}

static void allow_all_descriptors(void)
{
    struct rlimit limit = {0};
    SYSTEM_CALL(prlimit64, 0, RLIMIT_NOFILE, NULL, &limit);
    limit.rlim_cur = limit.rlim_max;
    SYSTEM_CALL(prlimit64, 0, RLIMIT_NOFILE, &limit, NULL);
}

static void serve(pid_t launcher)
{
    if (SYSTEM_CALL(prctl, PR_SET_PDEATHSIG, SIGKILL) < 0 || SYSTEM_CALL(getppid) != launcher ||
        !let_go_of_all()) {
        return;
    }
    SYSTEM_CALL(prctl, PR_SET_NAME, "sacache-agent");
    allow_all_descriptors();
    long locked = -EINTR;
    while (!agent.backlog && locked == -EINTR) {
        locked = SYSTEM_CALL(flock, agent.lock, LOCK_EX);
        agent.backlog = locked == 0 ? backlog_take_over(agent.lock) : NULL;
    }
    if (agent.backlog) {
        agent.orders->is_serving = true;
        workers_run(agent.store, agent.backlog, agent.orders);
    }
}

/* NULL unless our agent has the lock. */
static struct backlog *served_backlog(void)
{
    if (agent.orders->is_serving && !agent.backlog) {
        agent.backlog = backlog_join(agent.lock);
    }
    return agent.backlog;
}

static void give_up_lock(void)
{
    if (served_backlog()) {
        backlog_abandon(agent.backlog);
        segment_detach(agent.backlog);
    }
    SYSTEM_CALL(flock, agent.lock, LOCK_UN);
    SYSTEM_CALL(close, agent.lock);
    agent.orders = NULL;
}

void agent_start(void)
{
    if (!agent_is_prepared()) {
        return;
    }
    pid_t launcher = getpid();
    agent.process = fork();
    if (agent.process == 0) {
        serve(launcher);
        SYSTEM_CALL(exit_group, 0);
    }
    if (agent.process < 0) {
        give_up_lock();
    }
}

static bool has_ended(void)
{
    return SYSTEM_CALL(wait4, agent.process, NULL, WNOHANG) != 0;
}

void agent_check(void)
{
    if (agent_is_prepared() && has_ended()) {
        give_up_lock();
    }
}

/* Returns whether it has ended. Any of the signals but SIGCHLD ends the wait. */
static bool wait_until(int64_t deadline, const sigset_t *signals)
{
    while (!has_ended()) {
        int64_t left = deadline - backlog_now();
        struct timespec timeout = {left / SECOND, left % SECOND};
        int number = left > 0 ? sigtimedwait(signals, NULL, &timeout) : 0;
        if (number >= 0 && number != SIGCHLD && number != SIGWINCH) {
            return false;
        }
    }
    return true;
}

void agent_finish(bool may_delay)
{
    if (!agent_is_prepared()) {
        return;
    }
    sigset_t signals;
    sigprocmask(SIG_BLOCK, NULL, &signals);
    struct backlog *backlog = served_backlog();
    int64_t now = backlog_now();
    int64_t allowed = backlog_delay_allowed(now - agent.began);
    bool is_gone = false;
    bool is_idle = !backlog || backlog_is_empty(backlog);
    if (may_delay && agent.outlasts_run && !is_idle) {
        int64_t deadline = now + allowed - TIME_TO_DIE - backlog->members_delay;
        agent.orders->deadline = deadline > now + TIME_TO_FLUSH ? deadline - TIME_TO_FLUSH : now;
        backlog_wake(backlog);
        is_gone = wait_until(deadline, &signals);
    }
    if (!is_gone) {
        SYSTEM_CALL(kill, agent.process, SIGKILL);
        sigemptyset(&signals);
        sigaddset(&signals, SIGCHLD);
        /* One that is idle cannot be stuck, only short of a processor. */
        wait_until(is_idle ? now + allowed : backlog_now() + TIME_TO_DIE, &signals);
    }
    give_up_lock();
}
