/* Runs trials over an input, which is read once however many passes they need. */
#ifndef SACACHE_ANALYSIS_TRACES_REPLAY_H
#define SACACHE_ANALYSIS_TRACES_REPLAY_H

#include "analysis/traces/input.h"
#include "model/curve.h"
#include "model/next_use.h"
#include "model/spool.h"
#include "model/trial.h"
#include "record/quantity.h"

/* Zero it, and open its input. */
struct replay {
    struct input input;
    unsigned threads;
    bool started;
    struct curve curve; /* with the counts of requests and keys, after the first run */
    struct spool spool;
    struct next_use_table future;
};

/* Call it before the first run, if there is to be another. Only the first may have OPT in it. */
void replay_keep(struct replay *replay);

void replay_run(struct replay *replay, struct trial *trials, size_t count);

/* For a cache of `entries`. With no amount, it is the same multiple of them as in `settings`. */
uint64_t replay_rehash_period(struct period period, const struct sacache_config *settings,
                              uint64_t entries);

#endif
