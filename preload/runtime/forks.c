/* Tells a child with a copy of our memory from one that runs in it. */
#include "runtime/forks.h"

#include "runtime/guard.h"
#include "runtime/module.h"
#include "runtime/real.h"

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
void forks_enter_child(void)
{
    lender = 0;
    lender_for_good = 0;
    if (!__libc_single_threaded) {
        guard_recover(LOCK_ANY_OWNER);
    }
    for (const struct module *module = MODULES_BEGIN; module < MODULES_END; module++) {
        if (module->enter_child) {
            module->enter_child();
        }
    }
}

void forks_lend_memory(bool for_good)
{
    if (!forks_memory_is_borrowed()) {
        lender = (pid_t)KERNEL(getpid);
    }
    if (for_good) {
        lender_for_good = lender;
    }
}
