/* Leaving a shared table, and emptying a private one, as far as that is safe. */
#include "watch/address_limit.h"

#include "cache/address_space.h"
#include "cache/shared/share.h"
#include "runtime/forks.h"
#include "runtime/memo.h"
#include "runtime/say.h"
#include "watch/generations.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/single_threaded.h>

void address_limit_changed(void)
{
    if (!memo_main_table || forks_memory_is_borrowed()) {
        return;
    }
    int saved_errno = errno;
    /* Neither another thread nor code that a handler has interrupted can be inside a table. */
    bool is_alone =
        __libc_single_threaded && !generations.must_not_load && !generations.unseen_channel;
    if (memo_is_sharing() && share_mapped(memo_main_table) > address_space_for_shared() &&
        share_retreat(memo_main_table, memo_table, is_alone)) {
        address_space_has_shared = false;
        if (share_mapped(memo_main_table) > address_space_for_shared()) {
            say("%" PRIu64 " MiB of the shared table stay mapped under the new limit on address "
                "space; using a private table",
                share_mapped(memo_main_table) >> 20);
        }
    }
    if (is_alone && buffers_held(&memo_table->buffers) > address_space_for_private()) {
        table_free_buffers(memo_table);
    }
    errno = saved_errno;
}
