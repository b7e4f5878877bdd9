/* Sets up each pass over a trace: from the input at first, and from the spool after. */
#include "analysis/traces/replay.h"

#include "model/key_ids.h"
#include "model/pipeline.h"
#include "util/display.h"
#include "util/fail.h"
#include "util/progress.h"
#include "util/temporary.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

enum {

    OWN_CONSUMERS_MAX = 3 /* the curve, the spool and the future */
};

struct pass {
    struct replay *replay;
    struct progress progress;
    struct pipeline_consumer *consumers;
    size_t consumer_count;
};

void replay_keep(struct replay *replay)
{
    if (replay->spool.file) {
        return;
    }
    replay->spool.file = temporary_open();
    replay->spool.with_functions = input_is_recording(&replay->input);
}

static size_t read_input(void *context, uint64_t *keys, uint16_t *functions, size_t room)
{
    struct pass *pass = context;
    struct input *input = &pass->replay->input;
    size_t count = reader_read(&input->reader, keys, functions, room);
    progress_update(&pass->progress, input->reader.requests, reader_file_offset(&input->reader),
                    input->size);
    return count;
}

static size_t read_spool(void *context, uint64_t *keys, uint16_t *functions, size_t room)
{
    struct pass *pass = context;
    struct spool *spool = &pass->replay->spool;
    progress_update(&pass->progress, spool->position, spool->position, spool->count);
    return spool_read(spool, keys, functions, room);
}

static bool add_to_curve(void *curve, const struct batch *batch)
{
    return curve_add(curve, batch);
}

static bool add_to_spool(void *spool, const struct batch *batch)
{
    return spool_add(spool, batch);
}

static bool add_to_future(void *future, const struct batch *batch)
{
    return next_use_add(future, batch);
}

static bool add_to_trial(void *trial, const struct batch *batch)
{
    return trial_add(trial, batch);
}

static void consume(struct pass *pass, bool (*add)(void *, const struct batch *), void *context)
{
    pass->consumers[pass->consumer_count++] = (struct pipeline_consumer){add, context};
}

static void fail_unless_done(const struct replay *replay, enum pipeline_status status)
{
    const char *name = replay->input.name;
    if (replay->spool.error) {
        errno = replay->spool.error;
        temporary_fail();
    }
    if (status == PIPELINE_TOO_MANY_KEYS) {
        fail("%s: has more than the limit of %s distinct keys", name,
             display_count(KEY_IDS_MAX).text);
    }
    if (replay->future.too_long) {
        fail("%s: has more than the limit of %s requests for opt", name,
             display_count(NEXT_USE_REQUESTS_MAX).text);
    }
    if (status != PIPELINE_DONE) {
        fail("%s: out of memory. Each cache needs some for its entries and for every distinct key, "
             "so try fewer or smaller ones",
             name);
    }
}

static void run_pass(struct pass *pass)
{
    struct replay *replay = pass->replay;
    if (replay->started) {
        spool_rewind(&replay->spool);
    }
    pass->progress = progress_start(replay->started ? "Replaying" : "Reading");
    enum pipeline_status status = pipeline_run(&(struct pipeline){
        .source = {replay->started ? read_spool : read_input, pass},
        .consumers = pass->consumers,
        .consumer_count = pass->consumer_count,
        .next_uses = replay->started ? replay->future.next_uses : NULL,
        .threads = replay->threads,
    });
    progress_end(&pass->progress);
    fail_unless_done(replay, status);
    pass->consumer_count = 0;
}

static bool needs_future(const struct trial *trial)
{
    return trial->config.policy.kind == POLICY_OPT;
}

/* Returns whether trials are left for a second pass. */
static bool run_first_pass(struct pass *pass, struct trial *trials, size_t count)
{
    struct replay *replay = pass->replay;
    for (size_t i = 0; i < count; i++) {
        if (!needs_future(&trials[i])) {
            consume(pass, add_to_trial, &trials[i]);
        }
    }
    bool has_opt = pass->consumer_count < count;
    if (has_opt) {
        replay_keep(replay);
        consume(pass, add_to_future, &replay->future);
    }
    if (replay->spool.file) {
        consume(pass, add_to_spool, &replay->spool);
    }
    consume(pass, add_to_curve, &replay->curve);
    run_pass(pass);
    input_check(&replay->input);
    curve_finish(&replay->curve);
    replay->started = true;
    return has_opt;
}

void replay_run(struct replay *replay, struct trial *trials, size_t count)
{
    struct pass pass = {
        .replay = replay,
        .consumers = must_allocate(count + OWN_CONSUMERS_MAX, sizeof *pass.consumers),
    };
    bool is_first = !replay->started;
    if (!is_first || run_first_pass(&pass, trials, count)) {
        for (size_t i = 0; i < count; i++) {
            if (!is_first || needs_future(&trials[i])) {
                consume(&pass, add_to_trial, &trials[i]);
            }
        }
        run_pass(&pass);
    }
    free(pass.consumers);
}

uint64_t replay_rehash_period(struct period period, const struct sacache_config *settings,
                              uint64_t entries)
{
    if (period.amount) {
        return quantity_period_misses(period, entries);
    }
    unsigned __int128 scaled =
        (unsigned __int128)settings->rehash_period * entries / settings->entries;
    return scaled > UINT64_MAX ? UINT64_MAX : (uint64_t)scaled + (scaled == 0);
}
