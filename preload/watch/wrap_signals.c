/*
 * A signal handler that sets a flag has told the program something. So each handler is installed
 * behind a relay, which raises the barrier and jumps to it. A relay is bound to one handler for
 * good: it is right for any signal, thread or child, and for code that saves and restores it
 * unseen.
 */
#include "runtime/real.h"
#include "watch/events.h"

#include <signal.h>

/* The kernel passes all three arguments, whether or not the handler wants them. */
typedef void (*handler)(int number, siginfo_t *info, void *context);

#define EIGHT(X, n) X(n##0) X(n##1) X(n##2) X(n##3) X(n##4) X(n##5) X(n##6) X(n##7)
#define EACH_RELAY(X) EIGHT(X, 00) EIGHT(X, 01) EIGHT(X, 02) EIGHT(X, 03) EIGHT(X, 04) EIGHT(X, 05)

enum {
    RELAY_COUNT = 060 /* their numbers are octal */
};

static _Atomic(handler) handlers[RELAY_COUNT];

#define DEFINE_RELAY(index)                                                                        \
    static void relay_##index(int number, siginfo_t *info, void *context)                          \
    {                                                                                              \
        event_signalled();                                                                         \
        handlers[index](number, info, context);                                                    \
    }

EACH_RELAY(DEFINE_RELAY)

/* Not an array, which every process would have to relocate. */
static handler relay_at(int index)
{
#define PICK_RELAY(each) relay = index == (each) ? relay_##each : relay;
    handler relay = NULL;
    EACH_RELAY(PICK_RELAY)
    return relay;
}

static void *to_install(void *wanted)
{
    if (wanted == SIG_DFL || wanted == SIG_IGN || wanted == SIG_HOLD || wanted == SIG_ERR ||
        settings.disable) {
        return wanted;
    }
    for (int i = 0; i < RELAY_COUNT; i++) {
        handler bound = NULL;
        if (atomic_compare_exchange_strong(&handlers[i], &bound, wanted) || bound == wanted ||
            relay_at(i) == wanted) {
            return relay_at(i);
        }
    }
    event_unseen_channel();
    return wanted;
}

static void *to_report(void *installed)
{
    for (int i = 0; i < RELAY_COUNT && handlers[i]; i++) {
        if (relay_at(i) == installed) {
            return handlers[i];
        }
    }
    return installed;
}

#define WRAP_SIGACTION(name)                                                                       \
    EXPORT int name(int number, const struct sigaction *action, struct sigaction *previous)        \
    {                                                                                              \
        struct sigaction relayed;                                                                  \
        if (action) {                                                                              \
            relayed = *action;                                                                     \
            relayed.sa_handler = to_install(action->sa_handler);                                   \
        }                                                                                          \
        int result = REAL(name)(number, action ? &relayed : NULL, previous);                       \
        if (result == 0 && previous) {                                                             \
            previous->sa_handler = to_report(previous->sa_handler);                                \
        }                                                                                          \
        return result;                                                                             \
    }

WRAP_SIGACTION(sigaction)
WRAP_SIGACTION(__sigaction)

#define WRAP_SIGNAL(name)                                                                          \
    EXPORT void *wrapped_##name(int number, void *wanted) __asm__(#name);                          \
    void *wrapped_##name(int number, void *wanted)                                                 \
    {                                                                                              \
        return to_report(REAL_AS(__typeof__(&wrapped_##name), #name)(number, to_install(wanted))); \
    }

WRAP_SIGNAL(signal)
WRAP_SIGNAL(ssignal)
WRAP_SIGNAL(bsd_signal)
WRAP_SIGNAL(sysv_signal)
WRAP_SIGNAL(__sysv_signal)
WRAP_SIGNAL(sigset)
