/* The part of the barrier that is not worth inlining in every wrapper. */
#include "watch/events.h"

/* Such a process checks every read anyway. Its barrier stays even, so that each one comes here. */
static atomic_bool shares_copies;

void event_raise_barrier(void)
{
    if (!shares_copies) {
        generations.barrier |= 1;
    }
    if (UNLIKELY(shares_copies)) {
        generations_begin_check();
        mapped_files_follow_changes();
    }
}

void event_copy_shared(void)
{
    event_unseen_channel();
    shares_copies = true;
    event_raise_barrier();
}
