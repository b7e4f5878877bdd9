#include "files/adapt.h"

#include "cache/geometry.h"
#include "cache/hash.h"
#include "runtime/clock.h"
#include "runtime/memo.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/sightings.h"

enum {
    CHECKS_WORTH_OF_WAITING = 32, /* in debt, checks take one part in this of the reads' time */
    SAMPLE_EVERY = 128,
    PROBE_EVERY = 64,
    PROBE_SLOTS = 16,
    REMOTE_WORTH_MAX = 4 * WORTH_OF_CHECK,
    ADVANCE_AT_START = 16,
    ADVANCE_PER_REPEAT = 64,
    ADVANCE_MAX = 1024,
    LONG_RUN = 64, /* blocks, beyond which one block speaks for a whole stretch */
    STRETCH = 16,
};

THREAD_LOCAL int32_t adapt_balance;

/* Blocks that may be stored at first sight. */
static _Atomic int64_t starting_advance = ADVANCE_AT_START;
static _Atomic int64_t earned_advance;

static bool is_due(struct habits *habits, const struct knowledge *known)
{
    static THREAD_LOCAL uint8_t fresh_descriptors;
    uint32_t reads = RACY_LOAD(habits->unchecked_reads) + 1;
    RACY_STORE(habits->unchecked_reads, reads);
    /* A sample, in case files that are open only briefly have begun to pay. */
    if (!known->read_worth && reads == 1 && ++fresh_descriptors % SAMPLE_EVERY == 0) {
        return true;
    }
    uint32_t worth = known->read_worth ? known->read_worth : WORTH_OF_LOCAL_READ;
    return reads * worth >= CHECKS_WORTH_OF_WAITING * WORTH_OF_CHECK;
}

bool adapt_should_check(struct habits *habits, const struct knowledge *known)
{
    if (!settings.adapt) {
        return true;
    }
    if (adapt_balance <= -BALANCE_LIMIT && !is_due(habits, known)) {
        return false;
    }
    RACY_STORE(habits->unchecked_reads, 0);
    adapt_balance =
        (adapt_balance > -BALANCE_LIMIT ? adapt_balance : -BALANCE_LIMIT) - WORTH_OF_CHECK;
    return true;
}

/* The second of two reads, since only timing tells whether the kernel caches this file system. */
static int64_t time_a_repeated_read(int fd)
{
    char byte;
    KERNEL(pread64, fd, &byte, 1, 0);
    int64_t began = clock_read(CLOCK_MONOTONIC);
    KERNEL(pread64, fd, &byte, 1, 0);
    return clock_read(CLOCK_MONOTONIC) - began;
}

uint16_t adapt_remote_read_worth(int fd, uint64_t device, int64_t check_time)
{
    static struct probe {
        _Atomic uint32_t checks;
        _Atomic uint32_t worth;
    } probes[PROBE_SLOTS];
    struct probe *probe = &probes[hash_mix(device) % PROBE_SLOTS];
    /* The first checks are within the debt allowed, so a short program is never probed. */
    if (settings.adapt && ++probe->checks % PROBE_EVERY == PROBE_EVERY / 4) {
        int64_t worth = time_a_repeated_read(fd) * WORTH_OF_CHECK / (check_time + 1) + 1;
        uint32_t bounded = worth < REMOTE_WORTH_MAX ? (uint32_t)worth : REMOTE_WORTH_MAX;
        probe->worth = probe->worth ? (probe->worth + bounded) / 2 : bounded;
    }
    return probe->worth ? (uint16_t)probe->worth : WORTH_OF_CHECK;
}

static bool spend(_Atomic int64_t *advance, uint64_t blocks)
{
    return atomic_load_explicit(advance, memory_order_relaxed) >= (int64_t)blocks &&
           atomic_fetch_sub(advance, (int64_t)blocks) >= (int64_t)blocks;
}

static bool table_has_spare_room(void)
{
    return atomic_load_explicit(&memo_table->misses, memory_order_relaxed) <
           settings.table.entries / 2;
}

static bool note_blocks(uint64_t version, uint64_t first, uint64_t end, uint64_t stride)
{
    uint64_t salt = hash_mix(version + settings.table.seed);
    uint64_t repeats = 0;
    for (uint64_t block = first; block < end; block += stride) {
        repeats += sightings_note(hash_mix(salt + block));
    }
    return 2 * repeats * stride >= end - first;
}

/*
 * A block is stored when it comes a second time. Scattered reads that do come again, as a
 * database's do, earn an advance: others are stored at first sight while that displaces nothing.
 */
static bool admits(uint64_t version, uint64_t first, uint64_t end, bool scattered)
{
    if (note_blocks(version, first, end, 1)) {
        if (scattered &&
            atomic_load_explicit(&earned_advance, memory_order_relaxed) < ADVANCE_MAX) {
            atomic_fetch_add(&earned_advance, ADVANCE_PER_REPEAT);
        }
        return true;
    }
    return (spend(&starting_advance, end - first) ||
            (scattered && spend(&earned_advance, end - first))) &&
           table_has_spare_room();
}

/* Under LRU a loop longer than the table never hits, and pushes out all that would. */
static bool run_fits(struct file *file, uint64_t blocks)
{
    if (blocks > settings.table.entries * 3 / 4) {
        RACY_STORE(file->outgrew_table, true);
        return false;
    }
    /* This is likely the start of another such scan. */
    return blocks <= settings.table.entries / 16 || !RACY_LOAD(file->outgrew_table) ||
           table_has_spare_room();
}

bool adapt_should_store(const struct view *view, int64_t offset, size_t size)
{
    struct habits *habits = &view->descriptor->habits;
    if (!settings.adapt) {
        return true;
    }
    uint64_t block = settings.table.entry_size;
    int64_t end = offset + (int64_t)size;
    bool scattered = offset != RACY_LOAD(habits->run_end);
    if (scattered) {
        RACY_STORE(habits->run_start, offset);
    }
    RACY_STORE(habits->run_end, end);

    /* To go on reading within a block is no repeat of it. */
    uint64_t first = ((uint64_t)offset + (scattered ? 0 : block - 1)) / block;
    uint64_t after_last = ((uint64_t)end + block - 1) / block;
    uint64_t run_blocks = (uint64_t)(end - RACY_LOAD(habits->run_start)) / block;
    bool is_long = !scattered && run_blocks > LONG_RUN;
    first = is_long ? geometry_round_up(first, STRETCH) : first;
    if (first < after_last) {
        RACY_STORE(habits->run_admitted,
                   run_fits(view->file, run_blocks) &&
                       (is_long ? note_blocks(view->version, first, after_last, STRETCH)
                                : admits(view->version, first, after_last, scattered)));
    }
    return RACY_LOAD(habits->run_admitted);
}
