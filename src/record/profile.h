/*
 * What the library measures for `sacache suggest`, in memory that every process of the run shares
 * with the command. Nothing here takes a lock, so a process may be killed at any point. Times are
 * in nanoseconds.
 */
#ifndef SACACHE_RECORD_PROFILE_H
#define SACACHE_RECORD_PROFILE_H

#include "cache/shared/share.h"
#include "record/catalog.h"
#include "record/segment.h"

#include <stdatomic.h>

/* Holds the segment's ticket. It is no setting, so it lacks their prefix. */
#define PROFILE_VARIABLE "_SACACHE_PROFILE"

enum {
    PROFILE_PATHS_MAX = 1 << 21,
    PROFILE_INDEX_SIZE = 2 * PROFILE_PATHS_MAX,
    PROFILE_NAMES_SIZE = 128 * PROFILE_PATHS_MAX,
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
    _Atomic int64_t cost; /* of the hits and the stores, as their accounts expect */
};

enum {
    PATH_WRITTEN = 1,
    PATH_LOCKED = 2,
};

/* A path on a network or FUSE mount, with no links or dots. */
struct path_record {
    uint64_t hash;
    uint32_t name; /* an offset in `names` */
    _Atomic uint32_t flags;
    _Atomic uint32_t blocks;                /* different ones that were read */
    _Atomic uint32_t loads;                 /* by dlopen */
    _Atomic int64_t group_saving;           /* what `read` and `stat` save here with no promise */
    struct repeats stable[FILE_CALL_COUNT]; /* were it under a stable folder */
};

struct profile {
    struct segment segment;
    uint64_t ttl;
    struct share_ticket table; /* in which the run keeps what stable folders would */

    _Atomic uint64_t programs;
    _Atomic int64_t file_time;     /* in real calls on files, summed over all threads */
    _Atomic int64_t name_time;     /* the same for users and hosts */
    _Atomic int64_t overhead;      /* and for the rehearsals that follow them */
    _Atomic int64_t covered;       /* the time during which any of those three was under way */
    _Atomic int64_t covered_until; /* the end of the latest */

    /* Of the threads that called exit: on a processor, and waiting for one. */
    _Atomic uint64_t running, runnable;

    struct repeats groups[GROUP_COUNT]; /* in each process's own table */
    _Atomic uint64_t most_blocks;       /* that any one process would store */

    atomic_bool paths_lost;   /* some did not fit */
    atomic_bool changes_lost; /* a path that was changed could not be recorded */

    _Atomic uint32_t path_count; /* record 0 is not used */
    _Atomic uint32_t names_used;
    _Atomic uint32_t index[PROFILE_INDEX_SIZE];
    struct path_record paths[PROFILE_PATHS_MAX];
    char names[PROFILE_NAMES_SIZE];
};

/* Finds the record, or adds it. NULL if there is no room, of which some is kept for changes. */
struct path_record *profile_path(struct profile *profile, const char *path, bool is_change);

#endif
