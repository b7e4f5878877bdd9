/* What is known about each of the process's descriptors. Reading and forgetting take no lock. */
#ifndef SACACHE_WATCH_DESCRIPTORS_H
#define SACACHE_WATCH_DESCRIPTORS_H

#include "cache/racy.h"
#include "record/counters.h"
#include "runtime/digest.h"
#include "stable/open_files.h"

#include <stdatomic.h>

/* A descriptor's state: these bits, and above them a count of the times that it has changed. */
enum {
    STATE_CLOSING = 0xffff,     /* calls under way that close or replace it */
    HINT_NOT_A_FILE = 1 << 16,  /* hints are what its creation, or a write, showed */
    HINT_PLAIN_READS = 1 << 17, /* open for reading, without O_DIRECT */
    HINT_READ_ONLY = 1 << 18,
    STATE_GENERATION = 1 << 19,
};

enum descriptor_use {
    USE_UNKNOWN,
    USE_IDENTIFIED, /* `identity` is right, but reads have not been considered */
    USE_REFUSED,    /* reads are never cached, for `reason` */
    USE_UNSETTLED,  /* nor are they until `deadline` */
    USE_CURRENT,    /* `version` is good until `deadline`, and confirmed until a barrier */
};

struct descriptor_info {
    uint64_t state; /* all this holds only while the descriptor is in that state */
    uint64_t version;
    struct wide_digest contents; /* stands for the file's bytes in keys; see reads/view.c */
    struct file *file;
    int64_t deadline;
    uint8_t use;
    uint8_t reason;
    uint8_t filesystem; /* FILESYSTEM_UNKNOWN until reads have been considered */
    uint64_t identity;  /* 0 for anything but a regular file */
};

#define POSITION_UNKNOWN (-1)

/* Guesses that steer the choice of what to cache. Threads race on them, and no result depends. */
struct access_pattern {
    int64_t position; /* the kernel's offset */
    int64_t run_start;
    int64_t run_end;    /* of the latest reads that followed on from each other */
    int64_t stored_end; /* of the blocks last stored, or 0 if there has been a check since */
    uint16_t unchecked_reads;
    uint16_t blind_reads; /* since `position` was confirmed */
    uint8_t run_admittance;
    uint8_t unwatched_reads; /* that may go on from `run_end` before a block is looked at again */
};

struct descriptor {
    _Alignas(64) _Atomic uint64_t state;
    uint32_t sequence;          /* odd while `info` is being written */
    _Atomic uint32_t confirmed; /* the barrier at its last check */
    struct descriptor_info info;
    struct access_pattern pattern;
    _Atomic uint64_t hold; /* see stable/writable.h */
};

enum {
    DESCRIPTORS_PER_CHUNK = 1024
};

extern struct descriptor descriptors_first_chunk[DESCRIPTORS_PER_CHUNK];
extern _Atomic unsigned descriptors_end; /* nothing is known from here on */

struct descriptor *descriptor_make(int fd);

/* NULL for a number that is negative or huge, or if there is no memory. */
static inline struct descriptor *descriptor_at(int fd)
{
    if (LIKELY((unsigned)fd < DESCRIPTORS_PER_CHUNK &&
               (unsigned)fd < atomic_load_explicit(&descriptors_end, memory_order_relaxed))) {
        return &descriptors_first_chunk[fd];
    }
    return descriptor_make(fd);
}

static inline uint64_t descriptor_state(struct descriptor *descriptor)
{
    return atomic_load_explicit(&descriptor->state, memory_order_acquire);
}

static inline bool state_has_hint(uint64_t state, unsigned hint)
{
    return (state & (hint | STATE_CLOSING)) == hint;
}

/* Whether it is already known to be a pipe, a socket or the like. */
static inline bool descriptor_is_no_file(int fd)
{
    return (unsigned)fd < DESCRIPTORS_PER_CHUNK &&
           state_has_hint(descriptor_state(&descriptors_first_chunk[fd]), HINT_NOT_A_FILE);
}

/* What is known of it now. The state is filled in even if the use is USE_UNKNOWN. */
static inline struct descriptor_info descriptor_info(struct descriptor *descriptor)
{
    uint32_t sequence = __atomic_load_n(&descriptor->sequence, __ATOMIC_ACQUIRE);
    struct descriptor_info known = descriptor->info;
    atomic_thread_fence(memory_order_acquire);
    uint64_t state = descriptor_state(descriptor);
    if (UNLIKELY(sequence % 2 || RACY_LOAD(descriptor->sequence) != sequence ||
                 known.state != state)) {
        return (struct descriptor_info){.state = state};
    }
    return known;
}

/* `known->state` was read before the kernel was asked. */
void descriptor_update(struct descriptor *descriptor, const struct descriptor_info *known);

/* The kernel has just handed out this number, if it is one. Returns it. */
int descriptor_created(int fd, unsigned hints);

/* For a descriptor that may have changed unseen. */
void descriptors_forget(unsigned first, unsigned last);

/* Around a call that closes or replaces descriptors. Nothing is believed of them in between. */
struct closing {
    unsigned first;
    unsigned last;
    unsigned end; /* of those that were marked */
};

struct closing descriptors_begin_closing(unsigned first, unsigned last);
void descriptors_end_closing(struct closing closing);

/* For a call that closes it whatever happens, so that a copy need not be restored first. */
static inline struct closing descriptor_begin_closing(int fd)
{
    open_files_forget(fd);
    return descriptors_begin_closing((unsigned)fd, (unsigned)fd);
}

#endif
