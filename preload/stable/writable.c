/* Takes the holds of descriptors, and passes them on to children. */
#include "stable/writable.h"

#include "cache/bounds.h"
#include "runtime/module.h"
#include "runtime/notes.h"
#include "runtime/real.h"
#include "stable/folders.h"

#include <fcntl.h>

enum {
    ACTION_HOLDS_MAX = 128 /* any more last as long as the process */
};

/* The descriptors for which this process, or one that it was forked from, may have had a hold. */
static _Atomic uint64_t held_numbers;
static atomic_int held_last = -1;

static _Atomic uint64_t owner_for_life; /* of holds that a forked child needs too, or 0 */

static struct {
    const void *_Atomic actions;
    _Atomic uint16_t hold;
} action_holds[ACTION_HOLDS_MAX];

static uint64_t held_bit(int fd)
{
    return UINT64_C(1) << fd % 64;
}

/* `child` is 0 for this process. */
static uint64_t hold_for(int fd, pid_t child)
{
    struct status status;
    if (!status_cached(fd, "", 0, &status) || !S_ISREG(status.mode)) {
        return HOLD_NEEDLESS;
    }
    if (stable_is_on()) {
        folders_prepare();
    }
    if (!changes_concern(fd, "", &status)) {
        return HOLD_DEVICE + (uint64_t)__builtin_ctzll(filter_bit(status.stamps.device));
    }
    if ((KERNEL(fcntl, fd, F_GETFL) & O_ACCMODE) == O_RDONLY) {
        return HOLD_NEEDLESS;
    }
    uint64_t owner = child ? holds_owner_beside(holds_own_owner(), child) : holds_own_owner();
    uint64_t hold =
        holds_take(trust.counters, owner, dependency_of(DEPENDS_ON_STATE, status.identity));
    if (hold && changes_reach_hidden_links(fd, "", &status)) {
        uint64_t links = dependency_of(DEPENDS_ON_LINKS, status.stamps.device);
        hold |= (uint64_t)holds_take(trust.counters, owner, links) << 16;
    }
    held_numbers |= held_bit(fd);
    ATOMIC_RAISE(held_last, fd)
    /* What was cached under a former number must not outlast this. */
    if (!hold || major(status.stamps.device) == 0) {
        struct change change = {0};
        changes_add(&change, CHANGE_STATE, fd, "", 0);
        changes_end(&change, 0);
    }
    return hold ? HOLD_TAKEN | hold : HOLD_UNKNOWN;
}

uint64_t writable_hold(int fd)
{
    return hold_for(fd, 0);
}

void writable_release(uint64_t hold)
{
    if (hold & HOLD_TAKEN) {
        uint64_t owner = holds_own_owner();
        holds_release(trust.counters, owner, (uint16_t)hold, true);
        holds_release(trust.counters, owner, (uint16_t)(hold >> 16), true);
    }
}

/* One for each file, lest a loop of mappings use up all holds. */
void writable_hold_for_life(int fd)
{
    static _Atomic uint64_t notes[256];
    struct status status;
    unsigned unused;
    if (!status_cached(fd, "", 0, &status) || !S_ISREG(status.mode)) {
        return;
    }
    uint64_t name = hash_mix(status.identity + holds_own_owner());
    if (!note_find(NOTE_FOR(notes, name), name, &unused) && writable_hold(fd) & HOLD_TAKEN) {
        owner_for_life = holds_own_owner();
        note_keep(NOTE_FOR(notes, name), name, true);
    }
}

static void hold_inheritable(pid_t child)
{
    for (int fd = 0; fd <= held_last; fd++) {
        if (held_numbers & held_bit(fd) && KERNEL(fcntl, fd, F_GETFD) == 0) {
            hold_for(fd, child);
        }
    }
}

void writable_hand_to_exec(void)
{
    hold_inheritable(0);
}

void writable_hand_to_spawned(pid_t child, const void *actions)
{
    hold_inheritable(child);
    for (int i = 0; actions && changes_matter() && i < ACTION_HOLDS_MAX; i++) {
        if (action_holds[i].actions == actions) {
            uint64_t owner = holds_own_owner();
            holds_copy(trust.counters, owner, action_holds[i].hold,
                       holds_owner_beside(owner, child));
        }
    }
}

static void add_action_hold(const void *actions, uint16_t hold)
{
    for (int i = 0; hold && i < ACTION_HOLDS_MAX; i++) {
        if (atomic_compare_exchange_strong(&action_holds[i].actions, &(const void *){NULL},
                                           actions)) {
            action_holds[i].hold = hold;
            return;
        }
    }
}

void writable_add_opened(const void *actions, const struct change *change)
{
    for (unsigned i = 0; i < change->count; i++) {
        add_action_hold(actions, change->holds[i]);
        if (!change->holds[i]) {
            invalidation_doubt_all(trust.counters);
        }
    }
}

void writable_add_duplicated(const void *actions, int fd)
{
    uint64_t hold = changes_matter() ? writable_hold(fd) : HOLD_NEEDLESS;
    if (hold & HOLD_TAKEN) {
        add_action_hold(actions, (uint16_t)hold);
        add_action_hold(actions, (uint16_t)(hold >> 16));
    }
}

void writable_drop_actions(const void *actions)
{
    for (int i = 0; changes_matter() && i < ACTION_HOLDS_MAX; i++) {
        if (action_holds[i].actions == actions) {
            writable_release(HOLD_TAKEN | atomic_exchange(&action_holds[i].hold, 0));
            action_holds[i].actions = NULL;
        }
    }
}

static void enter_child(void)
{
    if (owner_for_life) {
        uint64_t heir = holds_own_owner();
        holds_copy_all(trust.counters, owner_for_life, heir);
        owner_for_life = heir;
    }
}

MODULE(writable) = {.enter_child = enter_child};
