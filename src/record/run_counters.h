/*
 * The counters behind the summary of `sacache run`. Its processes add to them as they go, in a
 * segment that the launcher made, so nothing is lost with one that is killed or changes its user.
 * OPTIONS_RUN_COUNTERS holds the ticket.
 */
#ifndef SACACHE_RECORD_RUN_COUNTERS_H
#define SACACHE_RECORD_RUN_COUNTERS_H

#include "record/counters.h"
#include "record/segment.h"

#include <stdatomic.h>

enum {
    RUN_SLOTS = 1024, /* of each kind. The last takes all that find no room */
    RUN_LANES = 16,   /* threads spread their counts over these */
    RUN_PROBES = 64,
    RUN_NAME_MAX = 256,
};

/* A sample of how long something takes. Each timing has the weight of those that it stands for. */
struct timings {
    _Atomic uint64_t weight;
    _Atomic uint64_t nanoseconds; /* weighted */
    _Atomic uint64_t longest;     /* and its weight */
};

/* `weight` is from 1 to 255. */
void timings_add(struct timings *timings, int64_t nanoseconds, unsigned weight);

/* Leaves out one that is far above the rest, as an interruption. 0 if there are none. */
double timings_mean(const struct timings *timings);

struct run_function {
    char name[RUN_NAME_MAX];
    _Atomic uint32_t found;
    struct timings real_calls[OUTCOME_COUNT];
    struct {
        _Alignas(64) _Atomic uint64_t outcomes[OUTCOME_COUNT];
    } lanes[RUN_LANES];
};

enum work {
    WORK_HIT,
    WORK_LOOKUP, /* that misses */
    WORK_CHECK,
    WORK_COUNTED,
    /* These are only timed. */
    WORK_FIRST_CALL = WORK_COUNTED, /* a process's first real call, which runs cold */
    WORK_REAL_CALL,
    WORK_KINDS
};

/* The work done for one account of the admission policy. */
struct run_account {
    uint32_t expected[WORK_COUNTED + 1];      /* nanoseconds, for lack of timings */
    _Atomic uint64_t probes;                  /* real calls of what a hit answered, to time them */
    _Atomic uint64_t probe_times[RUN_PROBES]; /* the latest; 0 where there is none */
    struct timings timings[WORK_KINDS];
    struct {
        _Alignas(64) _Atomic uint64_t counts[WORK_COUNTED];
    } lanes[RUN_LANES];
};

/* Under stable folders: a program that members have started. */
struct run_program {
    _Atomic uint64_t unjoined; /* the times that it has not become a member in turn, so far */
    char name[56];
};

struct run_counters {
    struct segment segment;
    _Atomic uint64_t programs;  /* that loaded the library */
    _Atomic uint64_t processes; /* that made calls */
    _Atomic uint64_t threads;
    _Atomic uint64_t out_of_reach;       /* programs that were started where they cannot attach */
    _Atomic uint64_t unserved_libraries; /* loaded from stable folders, for lack of --libraries */
    _Atomic uint64_t programs_with_unserved;
    _Atomic uint32_t met_server; /* a file was on a network or FUSE mount */
    _Alignas(64) _Atomic uint64_t evictions;
    _Atomic uint64_t passes; /* calls that a countdown sent straight to the real function */
    struct timings stores;
    _Atomic uint64_t function_keys[RUN_SLOTS]; /* 0 where the slot is free */
    _Atomic uint64_t account_keys[RUN_SLOTS];
    _Atomic uint64_t program_keys[RUN_SLOTS];
    struct run_program launched[RUN_SLOTS];
    struct run_function functions[RUN_SLOTS];
    struct run_account accounts[RUN_SLOTS];
};

/* Each finds the slot, or takes a free one. An account is known by its name, or else its number. */
struct run_function *run_counters_function(struct run_counters *counters, const char *name);
struct run_account *run_counters_account(struct run_counters *counters, const char *name,
                                         uint64_t number);
struct run_program *run_counters_program(struct run_counters *counters, const char *path);

uint64_t run_account_count(const struct run_account *account, enum work work);

static inline void run_counters_add(_Atomic uint64_t *count, uint64_t amount)
{
    atomic_fetch_add_explicit(count, amount, memory_order_relaxed);
}

#endif
