/*
 * Counters that only grow. A result is remembered together with those that it depends on, as they
 * stood before the real call, so an increment invalidates it. Only events.h increments them.
 */
#ifndef SACACHE_WATCH_GENERATIONS_H
#define SACACHE_WATCH_GENERATIONS_H

#include "cache/hash.h"
#include "compat/architecture.h"
#include "runtime/clock.h"
#include "runtime/module.h"

#include <stdatomic.h>

enum {
    WRITE_SLOTS = 4096
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): it keeps writers off readers' line */
struct generations {
    _Atomic uint32_t barrier;  /* for reads. Odd until some file is checked after the last one */
    atomic_uint cwd_walks;     /* calls under way inside which libc changes the working folder */
    _Atomic uint64_t period;   /* for paths, users and hosts: see generations_period */
    _Atomic uint64_t names;    /* for paths. Links and mounts let one change reach any of them */
    _Atomic uint64_t cwd;      /* for relative paths */
    _Atomic uint64_t services; /* for users and hosts */

    /* These are never cleared. */
    atomic_bool unseen_channel; /* others can tell the process something with no call */
    atomic_bool threads_differ; /* each may have a user, a root or a folder of its own */
    atomic_bool must_not_load;  /* a library: see allocator.c */
    atomic_bool watches;        /* it has asked the kernel to tell it of others' changes */

    _Alignas(64) _Atomic uint64_t writes; /* for the status of a file, which is far more common */
};

extern struct generations generations;
extern _Atomic uint64_t generations_last_write[WRITE_SLOTS]; /* `writes` then, for a slot's files */

/* Of a file_identity. */
static inline uint32_t generations_write_slot(uint64_t identity)
{
    return hash_set(identity, WRITE_SLOTS);
}

/* Before a file is checked. The check holds while `barrier` keeps the value returned. */
static inline uint32_t generations_begin_check(void)
{
    uint32_t barrier = generations.barrier;
    if (barrier % 2) {
        atomic_compare_exchange_strong(&generations.barrier, &(uint32_t){barrier}, barrier + 1);
    }
    fence_before_system_call();
    return barrier + barrier % 2;
}

/* The time against which deadlines are held. A TTL of a few ticks needs the exact clock. */
static inline int64_t ttl_now(void)
{
    return clock_read(settings.ttl < 4 * CLOCK_TICK_MAX ? CLOCK_MONOTONIC : CLOCK_MONOTONIC_COARSE);
}

/* What was checked after `now` is good while ttl_now() is below this. */
int64_t ttl_deadline(int64_t now);

/* `period`, which also grows when the TTL runs out. With a TTL of 0 it is 0: cache nothing. */
uint64_t generations_period(void);

#endif
