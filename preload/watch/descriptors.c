/* The sparse table of descriptors. */
#include "watch/descriptors.h"

#include "cache/bounds.h"
#include "runtime/forks.h"
#include "runtime/guard.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "stable/rehearsal.h"
#include "stable/writable.h"

enum {
    CHUNK_COUNT = 16384 /* 16 million descriptors; reads of higher ones are not cached */
};

LARGE struct descriptor descriptors_first_chunk[DESCRIPTORS_PER_CHUNK];
LARGE _Atomic(void *) descriptors_chunks[CHUNK_COUNT];
HOT _Atomic unsigned descriptors_end;

static struct lock updating;
static struct descriptor *volatile being_updated; /* the one being written under that lock */

static struct descriptor *chunk_of(unsigned fd)
{
    unsigned index = fd / DESCRIPTORS_PER_CHUNK;
    return index ? atomic_load(&descriptors_chunks[index]) : descriptors_first_chunk;
}

struct descriptor *descriptor_make(int fd)
{
    unsigned number = (unsigned)fd;
    unsigned index = number / DESCRIPTORS_PER_CHUNK;
    if (index >= CHUNK_COUNT ||
        (index && !lazy_pages(&descriptors_chunks[index], sizeof descriptors_first_chunk))) {
        return NULL;
    }
    ATOMIC_RAISE(descriptors_end, number + 1)
    return &chunk_of(number)[number % DESCRIPTORS_PER_CHUNK];
}

void descriptor_update(struct descriptor *descriptor, const struct descriptor_info *known)
{
    struct guard guard;
    if (known->state & STATE_CLOSING || forks_memory_is_borrowed() ||
        !guard_lock(&guard, &updating)) {
        return;
    }
    being_updated = descriptor;
    keep_store_order();
    RACY_STORE(descriptor->sequence, descriptor->sequence | 1);
    keep_store_order();
    descriptor->info = *known;
    __atomic_store_n(&descriptor->sequence, descriptor->sequence + 1, __ATOMIC_RELEASE);
    guard_unlock(&guard, &updating);
}

/* Should it be open after all, its next write takes another. */
static void release_hold(struct descriptor *descriptor)
{
    if (!forks_memory_is_borrowed()) {
        writable_release(atomic_exchange(&descriptor->hold, HOLD_UNKNOWN));
    }
}

static void renew(struct descriptor *descriptor, unsigned hints, int64_t position)
{
    uint64_t state = descriptor_state(descriptor);
    uint64_t next;
    do {
        next = (state / STATE_GENERATION + 1) * STATE_GENERATION + hints + (state & STATE_CLOSING);
    } while (!atomic_compare_exchange_weak(&descriptor->state, &state, next));
    descriptor->pattern = (struct access_pattern){.position = position};
    if (UNLIKELY(atomic_load_explicit(&descriptor->hold, memory_order_relaxed))) {
        release_hold(descriptor);
    }
}

int descriptor_created(int fd, unsigned hints)
{
    struct descriptor *descriptor = descriptor_at(fd);
    open_files_forget(fd);
    open_files_note_created(fd);
    if (descriptor) {
        hints = forks_memory_is_borrowed() ? 0 : hints;
        renew(descriptor, hints, hints & HINT_PLAIN_READS ? 0 : POSITION_UNKNOWN);
    }
    return fd;
}

static unsigned end_of_known(unsigned last)
{
    unsigned end = atomic_load(&descriptors_end);
    return last < end ? last + 1 : end;
}

static void for_each(unsigned first, unsigned end, void (*action)(struct descriptor *))
{
    for (unsigned fd = first; fd < end; fd++) {
        struct descriptor *chunk = chunk_of(fd);
        if (chunk) {
            action(&chunk[fd % DESCRIPTORS_PER_CHUNK]);
        } else {
            fd |= DESCRIPTORS_PER_CHUNK - 1;
        }
    }
}

static void forget(struct descriptor *descriptor)
{
    renew(descriptor, 0, POSITION_UNKNOWN);
}

static void mark_closing(struct descriptor *descriptor)
{
    atomic_fetch_add(&descriptor->state, 1);
}

static void unmark_closing(struct descriptor *descriptor)
{
    forget(descriptor);
    /* Its chunk may have been made since the marking. */
    uint64_t state = descriptor_state(descriptor);
    while (state & STATE_CLOSING &&
           !atomic_compare_exchange_weak(&descriptor->state, &state, state - 1)) {
    }
}

void descriptors_forget(unsigned first, unsigned last)
{
    for_each(first, end_of_known(last), forget);
}

struct closing descriptors_begin_closing(unsigned first, unsigned last)
{
    struct closing closing = {first, last, end_of_known(last)};
    if (open_files_any()) {
        open_files_restore_range(first, last, false);
        open_files_forget_range(first, last);
    }
    for_each(first, closing.end, mark_closing);
    if (profiling_is_on()) {
        rehearsal_begin_closing(first, last);
    }
    return closing;
}

void descriptors_end_closing(struct closing closing)
{
    if (profiling_is_on()) {
        rehearsal_end_use((int)closing.first);
    }
    for_each(closing.first, closing.end, unmark_closing);
    descriptors_forget(closing.end > closing.first ? closing.end : closing.first, closing.last);
}

static void recover(uint32_t owner)
{
    if (!lock_is_held_by(&updating, owner)) {
        return;
    }
    if (being_updated && being_updated->sequence % 2) {
        being_updated->info = (struct descriptor_info){0};
        __atomic_store_n(&being_updated->sequence, being_updated->sequence + 1, __ATOMIC_RELEASE);
    }
    lock_release(&updating);
}

static void disown_hold(struct descriptor *descriptor)
{
    if (descriptor->hold) {
        descriptor->hold = HOLD_UNKNOWN;
    }
}

/* The holds are the parent's to release. */
static void enter_child(void)
{
    if (trust.counters) {
        for_each(0, atomic_load(&descriptors_end), disown_hold);
    }
}

MODULE(descriptors) = {.recover = recover, .enter_child = enter_child};
