#include "runtime/forks.h"

#include "runtime/fresh.h"
#include "runtime/guard.h"
#include "runtime/real.h"
#include "runtime/records.h"

#include <sched.h>
#include <stdarg.h>
#include <sys/single_threaded.h>
#include <unistd.h>

/* The id of the process that owns this memory, while a child may be running in it. */
static THREAD_LOCAL pid_t lender;
static _Atomic pid_t lender_for_good; /* to a child that runs beside us */

bool forks_memory_is_borrowed(void)
{
    pid_t owner = lender ? lender : atomic_load_explicit(&lender_for_good, memory_order_relaxed);
    if (!owner) {
        return false;
    }
    if (KERNEL(getpid) != owner) {
        return true;
    }
    lender = 0;
    return false;
}

/*
 * Nothing is locked before a fork, so it never waits for us. Instead the child drops whatever the
 * other threads were writing.
 */
static void enter_child(void)
{
    lender = 0;
    lender_for_good = 0;
    if (!__libc_single_threaded) {
        guard_recover(LOCK_ANY_OWNER);
    }
    records_restart();
}

void forks_start(void)
{
    pthread_atfork(NULL, NULL, enter_child);
}

EXPORT pid_t _Fork(void)
{
    pid_t child = REAL(_Fork)();
    if (child == 0) {
        enter_child();
    }
    return child;
}

static void lend_memory(void)
{
    if (!forks_memory_is_borrowed()) {
        lender = (pid_t)KERNEL(getpid);
    }
}

EXPORT int clone(int (*function)(void *), void *stack, int flags, void *argument, ...)
{
    va_list rest;
    va_start(rest, argument);
    pid_t *parent_tid = va_arg(rest, pid_t *);
    void *tls = va_arg(rest, void *);
    pid_t *child_tid = va_arg(rest, pid_t *);
    va_end(rest);
    if ((flags & (CLONE_VM | CLONE_THREAD)) == CLONE_VM) {
        lend_memory();
        if (!(flags & CLONE_VFORK)) {
            lender_for_good = lender;
        }
    }
    /* The child will see another world than the one in which its answers were remembered. */
    if (!(flags & CLONE_THREAD) &&
        flags & (CLONE_NEWUSER | CLONE_NEWNS | CLONE_NEWNET | CLONE_NEWUTS | CLONE_FS)) {
        fresh_barrier();
    }
    return REAL(clone)(function, stack, flags, argument, parent_tid, tls, child_tid);
}

/* Called by the vfork of vfork_x86_64.S, which then jumps to the result. */
void *forks_prepare_vfork(void);

void *forks_prepare_vfork(void)
{
    lend_memory();
    return (void *)REAL(vfork);
}
