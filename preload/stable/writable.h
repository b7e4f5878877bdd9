/*
 * A file stays held while a descriptor can write to it, so the writes need no announcement, by
 * whatever means they come. All of this keeps errno.
 */
#ifndef SACACHE_STABLE_WRITABLE_H
#define SACACHE_STABLE_WRITABLE_H

#include "stable/changes.h"

/* What a descriptor has: one of these, or HOLD_TAKEN with two holds in the low bits. */
enum {
    HOLD_UNKNOWN,
    HOLD_NEEDLESS,
    HOLD_DEVICE, /* plus the number of its filter_bit: needless until that device is stable */
};

#define HOLD_TAKEN (UINT64_C(1) << 63)

/* If all holds are taken, it invalidates the file instead, and must be called at each write. */
uint64_t writable_hold(int fd);
void writable_release(uint64_t hold);

static inline bool hold_is_due(uint64_t hold)
{
    return hold == HOLD_UNKNOWN || (hold >= HOLD_DEVICE && !(hold & HOLD_TAKEN) &&
                                    trust.counters->devices >> (hold - HOLD_DEVICE) & 1);
}

/* For as long as the process lives, and any that is forked from it. */
void writable_hold_for_life(int fd);

/* The next program may be no member, and outlive its parent's holds. So it gets its own. */
void writable_hand_to_exec(void);
void writable_hand_to_spawned(pid_t child, const void *actions);

/* What the file actions of posix_spawn will give a child. It is held until they are dropped. */
void writable_add_opened(const void *actions, const struct change *change);
void writable_add_duplicated(const void *actions, int fd);
void writable_drop_actions(const void *actions);

#endif
