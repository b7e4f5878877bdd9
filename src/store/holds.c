/* The slots of holds. The lowest free one is taken, so that searches stay short. */
#include "store/holds.h"

#include "cache/bounds.h"
#include "cache/system_call.h"

#include <errno.h>
#include <fcntl.h>

enum {
    SWEEP_MIN = 32,
    REFUSALS_PER_SWEEP = 1024,
};

/* The namespace of process ids, or 0 if that is unknown, above the id. */
uint64_t holds_own_owner(void)
{
    static _Atomic uint64_t known;
    uint64_t owner = known;
    uint32_t process = (uint32_t)SYSTEM_CALL(getpid);
    if ((uint32_t)owner != process) {
        struct stat space = {0};
        SYSTEM_CALL(newfstatat, AT_FDCWD, "/proc/self/ns/pid", &space, 0);
        known = owner = (uint64_t)space.st_ino << 32 | process;
    }
    return owner;
}

/* An id says nothing in another namespace. One that is used again only makes a hold last. */
static bool is_gone(uint64_t owner, uint64_t self)
{
    return owner != self && self >> 32 && owner >> 32 == self >> 32 && (pid_t)owner > 0 &&
           SYSTEM_CALL(kill, (pid_t)owner, 0) == -ESRCH;
}

static uint32_t slots_in_use(const struct change_counters *counters)
{
    return (uint32_t)smaller(counters->holds_end, HOLDS_MAX);
}

/*
 * Whoever clears the dependency frees the slot, so two sweepers never both do. A process that dies
 * between those steps, or those of holds_take, wastes the slot and nothing else.
 */
static void release(struct change_counters *counters, struct hold_slot *slot, uint64_t owner,
                    bool changed)
{
    uint64_t dependency = slot->dependency;
    if (slot->owner != owner || !dependency) {
        return;
    }
    if (changed) {
        invalidate(counters, dependency);
    }
    if (slot->owner == owner && atomic_compare_exchange_strong(&slot->dependency, &dependency, 0)) {
        slot->owner = 0;
        counters->hold_filter[dependency % HOLDS_MAX]--;
    }
}

unsigned holds_count(struct change_counters *counters, uint64_t dependency)
{
    unsigned count = 0;
    uint64_t self = 0;
    for (uint32_t i = 0; i < slots_in_use(counters) && !(count && dependency); i++) {
        struct hold_slot *slot = &counters->holds[i];
        uint64_t owner = slot->owner;
        uint64_t held = slot->dependency;
        if (!owner || !held || (dependency && held != dependency)) {
            continue;
        }
        self = self ? self : holds_own_owner();
        if (is_gone(owner, self)) {
            release(counters, slot, owner, true);
        } else {
            count++;
        }
    }
    return count;
}

static struct hold_slot *claim_used_slot(struct change_counters *counters, uint64_t owner)
{
    for (uint32_t i = 0; i < slots_in_use(counters); i++) {
        struct hold_slot *slot = &counters->holds[i];
        if (!slot->owner && atomic_compare_exchange_strong(&slot->owner, &(uint64_t){0}, owner)) {
            return slot;
        }
    }
    return NULL;
}

/* Sweeps when the slots in use have doubled, which costs each hold a system call or two. */
static struct hold_slot *claim_slot(struct change_counters *counters, uint64_t owner)
{
    for (bool has_swept = false;;) {
        uint32_t end = slots_in_use(counters);
        struct hold_slot *slot = claim_used_slot(counters, owner);
        if (slot) {
            return slot;
        }
        if (!has_swept && end >= SWEEP_MIN && !(end & (end - 1)) &&
            (end < HOLDS_MAX || counters->holds_refused++ % REFUSALS_PER_SWEEP == 0)) {
            has_swept = true;
            if (holds_count(counters, 0) <= end / 2) {
                continue;
            }
        }
        if (end == HOLDS_MAX) {
            return claim_used_slot(counters, owner);
        }
        ATOMIC_RAISE(counters->holds_end, end + 1)
    }
}

uint16_t holds_take(struct change_counters *counters, uint64_t owner, uint64_t dependency)
{
    struct hold_slot *slot = claim_slot(counters, owner);
    if (!slot) {
        return 0;
    }
    counters->hold_filter[dependency % HOLDS_MAX]++;
    slot->dependency = dependency;
    invalidation_alert(counters, dependency);
    return (uint16_t)(slot - counters->holds + 1);
}

void holds_release(struct change_counters *counters, uint64_t owner, uint16_t hold, bool changed)
{
    if (hold && hold <= HOLDS_MAX) {
        release(counters, &counters->holds[hold - 1], owner, changed);
    }
}

void holds_copy(struct change_counters *counters, uint64_t owner, uint16_t hold, uint64_t heir)
{
    uint64_t dependency = hold && hold <= HOLDS_MAX ? counters->holds[hold - 1].dependency : 0;
    if (dependency && counters->holds[hold - 1].owner == owner) {
        holds_take(counters, heir, dependency);
    }
}

void holds_release_all(struct change_counters *counters, uint64_t owner)
{
    for (uint32_t i = 0; i < slots_in_use(counters); i++) {
        release(counters, &counters->holds[i], owner, true);
    }
}

void holds_copy_all(struct change_counters *counters, uint64_t owner, uint64_t heir)
{
    for (uint32_t hold = 1; hold <= slots_in_use(counters); hold++) {
        holds_copy(counters, owner, (uint16_t)hold, heir);
    }
}
