/*
 * SACACHE_ADAPT for paths. Two things cost. Looking in the table takes a fifth as long as a stat on
 * a local disk, and storing takes a system call of our own (route.h). Each is done while hits pay.
 */
#ifndef SACACHE_PATHS_THRIFT_H
#define SACACHE_PATHS_THRIFT_H

#include "cache/lock.h"
#include "record/counters.h"

#include <stddef.h>

enum {
    LOOKS_AT_START = 256,
    LOOKS_PER_HIT = 4,
    SAMPLE_EVERY = 64,
    SHORT_WATCH = 127, /* calls; primes, to keep out of step with loops */
    LONG_WATCH = 1021,
    CREDIT_PER_SYSTEM_CALL = 64,
    THRIFT_MAX = 1 << 22,
};

/* Each thread has its own. */
struct thrift {
    int32_t looks;  /* what hits have paid for, less those made in vain */
    int32_t credit; /* what hits have saved, less what storing has cost */
    uint32_t ticks;
    uint32_t watched[2]; /* hashes of the paths that were last picked for each watch */
};

extern THREAD_LOCAL struct thrift thrift;
extern atomic_bool thrift_has_hit; /* any thread */

static inline bool thrift_is_sampling(void)
{
    return thrift.looks <= -LOOKS_AT_START;
}

/*
 * Whether to look in the table. Some paths are always sampled, which shows a second pass over very
 * many; and now and then one is picked and watched for a while, which shows a loop over a few. It
 * calls nothing, since after a system call each further page touched is a miss in the TLB.
 */
static inline bool thrift_should_look(const char *path)
{
    if (!thrift_is_sampling()) {
        return true;
    }
    uint32_t hash = 0;
    for (; *path; path++) {
        hash = hash * 33 + (unsigned char)*path;
    }
    thrift.ticks++;
    thrift.watched[0] = thrift.ticks % SHORT_WATCH ? thrift.watched[0] : hash;
    thrift.watched[1] = thrift.ticks % LONG_WATCH ? thrift.watched[1] : hash;
    return hash * UINT32_C(0x9e3779b1) < UINT32_MAX / SAMPLE_EVERY || hash == thrift.watched[0] ||
           hash == thrift.watched[1];
}

/* If false, a look in the table would be in vain. */
bool thrift_may_be_stored(const void *key, size_t size);

static inline void thrift_note_hit(void)
{
    if (!thrift_has_hit) {
        thrift_has_hit = true;
    }
    int32_t hits = thrift_is_sampling() ? SAMPLE_EVERY : 1; /* that this one stands for */
    thrift.looks += thrift.looks < THRIFT_MAX ? hits * LOOKS_PER_HIT : 0;
    thrift.credit += thrift.credit < THRIFT_MAX ? hits * CREDIT_PER_SYSTEM_CALL : 0;
}

void thrift_note_miss(void);

/* OUTCOME_MISS if the answer for this key is worth storing, or else the reason. */
enum outcome thrift_admit(const void *key, size_t size);

void thrift_spend(unsigned system_calls);

#endif
