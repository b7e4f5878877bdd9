/*
 * What the profiler measures, in memory that every process of the run shares with the command.
 * Nothing here takes a lock, so a process may be killed at any point. Times are in nanoseconds.
 */
#ifndef SACACHE_ANALYSIS_PROFILE_PROFILE_H
#define SACACHE_ANALYSIS_PROFILE_PROFILE_H

#include "record/catalog.h"
#include "record/segment.h"

#include <stdatomic.h>
#include <stdint.h>

/* Holds the segment's ticket. It is no setting, so the library must not take it for one. */
#define PROFILE_VARIABLE "_SACACHE_PROFILE"

enum {
    PROFILE_PATHS_MAX = 1 << 21,
    PROFILE_INDEX_SIZE = 2 * PROFILE_PATHS_MAX,
    PROFILE_NAMES_SIZE = 128 * PROFILE_PATHS_MAX,
    PROFILE_SIGHTINGS = 1 << 23,
    PROFILE_DEVICES = 256,
    PROFILE_BLOCK = 4096,
    PROFILE_SMALL_FILE_MAX = 256 << 10, /* that a stable folder opens as a copy */
};

/* The calls that a stable folder answers. */
enum file_call {
    FILE_OPEN, /* with the other calls on the descriptor that move no data */
    FILE_READ,
    FILE_LISTING,
    FILE_LOOKUP,
    FILE_CALL_COUNT
};

/* Calls that would have been hits. */
struct repeats {
    _Atomic uint64_t calls;
    _Atomic int64_t time; /* that they took */
    _Atomic int64_t cost; /* of the hits and the stores, on an idle machine */
};

enum {
    PATH_WRITTEN = 1,
    PATH_LOCKED = 2,
};

/* An absolute path, as the run spelled it. */
struct path_record {
    uint64_t hash;
    uint32_t name; /* an offset in `names` */
    _Atomic uint32_t flags;
    _Atomic uint32_t blocks; /* different ones that were read */
    _Atomic uint32_t loads;  /* by dlopen */
    atomic_bool is_large;    /* so it is opened for real, and read by block */
    _Atomic int64_t written_at;
    _Atomic int64_t group_saving;           /* what `read` and `stat` save here with no promise */
    struct repeats stable[FILE_CALL_COUNT]; /* were it under a stable folder */
};

struct profile {
    struct segment segment;
    int64_t ttl;

    _Atomic uint64_t programs;     /* started with the profiler */
    _Atomic int64_t overhead;      /* of the profiler itself */
    _Atomic int64_t file_time;     /* in measured calls on files, summed over all threads */
    _Atomic int64_t name_time;     /* the same for users and hosts */
    _Atomic int64_t covered;       /* the time during which any measured call was under way */
    _Atomic int64_t covered_until; /* the end of the latest */

    /* Of the threads that called exit: on a processor, and waiting for one. */
    _Atomic uint64_t running, runnable;

    struct repeats groups[GROUP_COUNT]; /* in each process's own table */
    _Atomic uint64_t most_blocks;       /* that any one process would store */

    atomic_bool paths_lost;     /* some did not fit */
    atomic_bool changes_lost;   /* a path that was changed could not be recorded */
    _Atomic uint64_t keys_lost; /* forgotten, maybe before they could recur */

    _Atomic uint64_t devices[PROFILE_DEVICES]; /* a number, above its enum filesystem */

    _Atomic uint32_t path_count; /* record 0 is not used */
    _Atomic uint32_t names_used;
    _Atomic uint32_t index[PROFILE_INDEX_SIZE];
    _Atomic uint64_t sightings[PROFILE_SIGHTINGS];
    struct path_record paths[PROFILE_PATHS_MAX];
    char names[PROFILE_NAMES_SIZE];
};

#endif
