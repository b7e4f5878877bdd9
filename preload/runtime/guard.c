/* Frees the locks of a thread that will never release them. */
#include "runtime/guard.h"

#include "runtime/memo.h"
#include "runtime/module.h"

THREAD_LOCAL volatile bool guard_held;

void guard_recover(uint32_t owner)
{
    if (!memo_table) {
        return;
    }
    table_recover(memo_table, owner);
    for (const struct module *module = MODULES_BEGIN; module < MODULES_END; module++) {
        if (module->recover) {
            module->recover(owner);
        } else if (module->lock) {
            lock_recover(module->lock, owner);
        }
    }
}

void guard_abandon(void *unused)
{
    (void)unused;
    guard_recover(lock_self());
    guard_held = false;
}
