/* A slot for each process id says whether that child is a member. A collision only casts doubt. */
#include "stable/children.h"

#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/symbols.h"
#include "stable/membership.h"

#include <errno.h>
#include <pthread.h>

/* `spawned` sums these and the ids of a parent's children that arrive with no exec of ours. */
#define ONE_SPAWNED (UINT64_C(1) << 32)

static atomic_int unreaped;

static _Atomic uint64_t *slot_of(long process)
{
    return &trust.counters->members[(uint64_t)process % PROCESS_SLOTS];
}

static _Atomic uint64_t *spawned_by(long parent)
{
    return &trust.counters->spawned[(uint64_t)parent % PROCESS_SLOTS];
}

/* The parent and the run tell it from an earlier holder of the id, or one in another container. */
static uint64_t mark_of(long process, long parent)
{
    return hash_mix(((uint64_t)process << 32 | (uint64_t)parent) + hash_mix(trust.run_start));
}

/* Returns the parent if this is the first that the slot hears of the process, and else 0. */
static long enrol(void)
{
    long process = KERNEL(getpid);
    long parent = KERNEL(getppid);
    uint64_t mark = mark_of(process, parent);
    return atomic_exchange(slot_of(process), mark) == ~mark ? 0 : parent;
}

void children_enrol(void)
{
    if (trust.counters) {
        enrol();
    }
}

void children_leave_by_exec(void)
{
    if (trust.counters) {
        long process = KERNEL(getpid);
        *slot_of(process) = ~mark_of(process, KERNEL(getppid));
    }
}

void children_note_started(void)
{
    unreaped++;
}

static void judge(pid_t child)
{
    uint64_t self = holds_own_owner();
    uint64_t mark = mark_of(child, (pid_t)self);
    if (*slot_of(child) != mark) {
        invalidation_doubt_all(trust.counters);
    }
    /* It may only have stopped, or have been left for another wait. */
    if (KERNEL(kill, child, 0) == -ESRCH) {
        atomic_compare_exchange_strong(slot_of(child), &mark, 0);
        holds_release_all(trust.counters, holds_owner_beside(self, child));
    }
}

void children_note_ended(pid_t child)
{
    unreaped--;
    if (changes_matter()) {
        judge(child);
    }
}

void children_note_lost(bool all)
{
    int count = all ? atomic_exchange(&unreaped, 0) : unreaped;
    if (count > 0 && changes_matter()) {
        invalidation_doubt_all(trust.counters);
    }
}

void children_begin_hidden(void)
{
    if (trust.counters) {
        *spawned_by(KERNEL(getpid)) = 0;
    }
}

void children_end_hidden(void)
{
    if (!changes_matter()) {
        return;
    }
    uint64_t spawned = *spawned_by(KERNEL(getpid));
    if (spawned / ONE_SPAWNED == 1) {
        judge((pid_t)(spawned % ONE_SPAWNED));
    } else {
        invalidation_doubt_all(trust.counters);
    }
}

AT_START static void start(void)
{
    if (trust.counters) {
        pthread_atfork(NULL, children_note_started, NULL);
    }
    long parent = trust.counters && !host_is_go() ? enrol() : 0;
    if (parent) {
        *spawned_by(parent) += ONE_SPAWNED + (uint64_t)KERNEL(getpid);
    }
}

static void enter_child(void)
{
    unreaped = 0;
    children_enrol();
}

MODULE(children) = {.start = start, .enter_child = enter_child};
