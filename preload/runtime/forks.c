/* Tells a child with a copy of our memory from one that runs in it. */
#include "runtime/forks.h"

#include "runtime/guard.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/real.h"

#include <sys/single_threaded.h>
#include <unistd.h>

THREAD_LOCAL pid_t forks_lender;
HOT _Atomic pid_t forks_lender_for_good;

bool forks_is_other_process(pid_t owner)
{
    if (KERNEL(getpid) != owner) {
        return true;
    }
    forks_lender = 0;
    return false;
}

/*
 * Nothing is locked before a fork, so it never waits for us. Instead the child drops whatever the
 * other threads were writing.
 */
void forks_enter_child(void)
{
    forks_lender = 0;
    forks_lender_for_good = 0;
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
        forks_lender = (pid_t)KERNEL(getpid);
    }
    if (for_good) {
        forks_lender_for_good = forks_lender;
    }
}
