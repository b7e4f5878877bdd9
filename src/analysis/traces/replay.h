/* Runs trials over an input, which is read once however many passes they need. */
#ifndef SACACHE_ANALYSIS_TRACES_REPLAY_H
#define SACACHE_ANALYSIS_TRACES_REPLAY_H

#include "analysis/traces/input.h"
#include "model/curve.h"
#include "model/next_use.h"
#include "model/spool.h"
#include "model/trial.h"

/* clang-format off */
#define REPLAY_FLAGS                                                                               \
    INPUT_FLAGS,                                                                                   \
    {.name = "threads", .placeholder = "N", .help = "Use N threads. The default is one to each core"}
/* clang-format on */

struct replay {
    struct input input;
    unsigned threads;
    bool started;
    struct curve curve; /* with the counts of requests and keys, after the first run */
    struct spool spool;
    struct next_use_table future;
};

/* `replay` must not move afterwards. */
void replay_open(struct replay *replay, const struct arguments *arguments);
void replay_close(struct replay *replay);

/* Call it before the first run, if there is to be another. Only the first may have OPT in it. */
void replay_keep(struct replay *replay);

void replay_run(struct replay *replay, struct trial *trials, size_t count);

#endif
