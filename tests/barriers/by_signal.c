/* A signal that is waited for, or whose handler sets a flag. */
#include "barriers/channel.h"

#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

static sigset_t wanted;
static sigset_t none;
static volatile sig_atomic_t flag;

static void send_signal(void)
{
    CHECK(kill(listener, SIGUSR1) == 0);
}

static void mask(int how)
{
    sigaddset(&wanted, SIGUSR1);
    CHECK(unseen(SYS_rt_sigprocmask, how, &wanted, NULL, (long)_NSIG / 8) == 0);
}

static void block(void)
{
    mask(SIG_BLOCK);
}

static int number;
static siginfo_t details;

static bool is_pending(void)
{
    sigset_t pending;
    return sigpending(&pending) == 0 && sigismember(&pending, SIGUSR1) &&
           unseen(SYS_rt_sigtimedwait, &wanted, NULL, NULL, (long)_NSIG / 8) == SIGUSR1;
}

#define BLOCKED .create = block, .tell = send_signal
CHANNEL(sigwait, sigwait(&wanted, &number) == 0, BLOCKED)
CHANNEL(sigwaitinfo, sigwaitinfo(&wanted, &details) == SIGUSR1, BLOCKED)
CHANNEL(sigtimedwait, sigtimedwait(&wanted, &details, &(struct timespec){.tv_sec = 100}) == SIGUSR1,
        BLOCKED)
CHANNEL(sigpending, is_pending(), BLOCKED)

static int signals;
static struct signalfd_siginfo record;

static void open_signalfd(void)
{
    signals = signalfd(-1, &wanted, 0);
}

CHANNEL(signalfd, read(signals, &record, sizeof record) == sizeof record, BLOCKED,
        .join = open_signalfd)

static void set_flag(int signal_number)
{
    flag = signal_number;
}

static void set_flag_with_details(int signal_number, siginfo_t *information, void *context)
{
    flag = information->si_signo == signal_number && context;
}

static void handle_by_signal(void)
{
    CHECK(signal(SIGUSR1, set_flag) != SIG_ERR);
}

/* What `signal` is in strict ISO C. Its handler serves once. */
static void handle_by_sysv_signal(void)
{
    CHECK(__sysv_signal(SIGUSR1, set_flag) != SIG_ERR);
}

static void handle_by_sigaction(void)
{
    CHECK(sigaction(SIGUSR1, &(struct sigaction){.sa_handler = set_flag}, NULL) == 0);
}

static void handle_with_details(void)
{
    struct sigaction action = {.sa_sigaction = set_flag_with_details, .sa_flags = SA_SIGINFO};
    CHECK(sigaction(SIGUSR1, &action, NULL) == 0);
}

static bool take_flag(void)
{
    while (!flag) {
        unseen(SYS_sched_yield);
    }
    flag = 0;
    return true;
}

static bool pause_unblocked(void)
{
    mask(SIG_UNBLOCK);
    pause();
    mask(SIG_BLOCK);
    return take_flag();
}

CHANNEL(sigsuspend, sigsuspend(&none) < 0 && take_flag(), BLOCKED, .join = handle_by_sigaction)
CHANNEL(pause, pause_unblocked(), BLOCKED, .join = handle_by_sigaction, .is_fleeting = true)

#define HANDLER(name, install) CHANNEL(name, take_flag(), .expect = (install), .tell = send_signal)
HANDLER(handler_signal, handle_by_signal)
HANDLER(handler_sysv_signal, handle_by_sysv_signal)
HANDLER(handler_sigaction, handle_by_sigaction)
HANDLER(handler_siginfo, handle_with_details)
CHANNEL(handler_inherited, take_flag(), .create = handle_by_sigaction, .tell = send_signal)
