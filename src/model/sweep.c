#include "model/sweep.h"

#include "model/array.h"
#include "model/directory.h"
#include "model/lru_stack.h"

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>

enum {
    BATCH_SIZE = 1 << 15,
    RING_SIZE = 16 /* batches in flight */
};

enum {
    STAGE_READ,
    STAGE_NUMBER,
    STAGE_MEASURE,
    STAGE_CONSUME /* and up, one to each consumer */
};

struct stage {
    uint64_t done; /* batches */
    bool busy;
};

struct slot {
    struct batch batch;
    _Alignas(64) uint64_t keys[BATCH_SIZE];
    uint32_t ids[BATCH_SIZE];
    uint32_t depths[BATCH_SIZE];
    uint16_t functions[BATCH_SIZE];
};

struct pipeline {
    const struct sweep *sweep;
    struct slot *ring;
    struct directory directory;
    struct lru_stack stack;

    pthread_mutex_t lock; /* over all that follows */
    pthread_cond_t changed;
    struct stage *stages;
    size_t stage_count;
    bool source_ended;
    bool failed;
};

static void read_batch(const struct sweep *sweep, struct slot *slot, uint64_t number)
{
    slot->batch = (struct batch){
        .count = sweep->source.read(sweep->source.context, slot->keys, slot->functions, BATCH_SIZE),
        .keys = slot->keys,
        .ids = slot->ids,
        .depths = slot->depths,
        .functions = slot->functions,
        .next_uses = sweep->next_uses ? sweep->next_uses + number * BATCH_SIZE : NULL,
    };
}

static bool run_stage(struct pipeline *pipeline, size_t stage, uint64_t number)
{
    struct slot *slot = &pipeline->ring[number % RING_SIZE];
    struct batch *batch = &slot->batch;
    if (stage == STAGE_READ) {
        read_batch(pipeline->sweep, slot, number);
        return true;
    }
    if (stage == STAGE_NUMBER) {
        bool numbered =
            directory_number(&pipeline->directory, batch->keys, batch->ids, batch->count);
        batch->distinct = pipeline->directory.count;
        return numbered;
    }
    if (stage == STAGE_MEASURE) {
        return lru_stack_measure(&pipeline->stack, batch->ids, batch->depths, batch->count,
                                 batch->distinct);
    }
    const struct sweep_consumer *consumer = &pipeline->sweep->consumers[stage - STAGE_CONSUME];
    return consumer->add(consumer->context, batch);
}

static uint64_t batches_finished(const struct pipeline *pipeline)
{
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < pipeline->stage_count; i++) {
        least = pipeline->stages[i].done < least ? pipeline->stages[i].done : least;
    }
    return least;
}

static bool is_ready(const struct pipeline *pipeline, size_t index)
{
    const struct stage *stage = &pipeline->stages[index];
    if (stage->busy) {
        return false;
    }
    if (index == STAGE_READ) {
        return !pipeline->source_ended && stage->done < batches_finished(pipeline) + RING_SIZE;
    }
    return stage->done < pipeline->stages[index < STAGE_CONSUME ? index - 1 : STAGE_MEASURE].done;
}

static bool is_over(const struct pipeline *pipeline)
{
    return pipeline->failed || (pipeline->source_ended &&
                                batches_finished(pipeline) == pipeline->stages[STAGE_READ].done);
}

/* Stays with `*stage` for as long as it has work, since its tables are in this core's cache. */
static bool wait_for_work(struct pipeline *pipeline, size_t *stage)
{
    while (!is_over(pipeline)) {
        for (size_t i = 0; i < pipeline->stage_count; i++) {
            if (is_ready(pipeline, *stage)) {
                return true;
            }
            *stage = (*stage + 1) % pipeline->stage_count;
        }
        pthread_cond_wait(&pipeline->changed, &pipeline->lock);
    }
    return false;
}

static void *work(void *argument)
{
    struct pipeline *pipeline = argument;
    pthread_mutex_lock(&pipeline->lock);
    for (size_t index = STAGE_READ; wait_for_work(pipeline, &index);) {
        struct stage *stage = &pipeline->stages[index];
        uint64_t number = stage->done;
        stage->busy = true;
        pthread_mutex_unlock(&pipeline->lock);
        bool succeeded = run_stage(pipeline, index, number);
        pthread_mutex_lock(&pipeline->lock);
        *stage = (struct stage){.done = number + 1};
        pipeline->failed |= !succeeded;
        pipeline->source_ended |= pipeline->ring[number % RING_SIZE].batch.count < BATCH_SIZE;
        pthread_cond_broadcast(&pipeline->changed);
    }
    pthread_mutex_unlock(&pipeline->lock);
    return NULL;
}

static size_t thread_count(const struct pipeline *pipeline)
{
    size_t count = pipeline->sweep->threads;
    cpu_set_t cores;
    if (count == 0) {
        count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores)
                                                                : CPU_SETSIZE;
    }
    return count < pipeline->stage_count ? count : pipeline->stage_count;
}

/* The caller works too, so threads that cannot be had only slow it down. */
static void work_together(struct pipeline *pipeline)
{
    size_t wanted = thread_count(pipeline);
    pthread_t *threads = calloc(wanted, sizeof *threads);
    size_t started = 0;
    while (threads && started + 1 < wanted &&
           pthread_create(&threads[started], NULL, work, pipeline) == 0) {
        started++;
    }
    work(pipeline);
    while (started > 0) {
        pthread_join(threads[--started], NULL);
    }
    free(threads);
}

enum sweep_status sweep_run(const struct sweep *sweep)
{
    struct pipeline pipeline = {
        .sweep = sweep,
        .ring = array_create(RING_SIZE, sizeof *pipeline.ring),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
        .stage_count = STAGE_CONSUME + sweep->consumer_count,
    };
    pipeline.stages = calloc(pipeline.stage_count, sizeof *pipeline.stages);
    pipeline.failed = !pipeline.ring || !pipeline.stages;
    if (!pipeline.failed) {
        work_together(&pipeline);
    }
    enum sweep_status status = pipeline.failed ? SWEEP_FAILED : SWEEP_DONE;
    if (pipeline.directory.count > DIRECTORY_KEYS_MAX) {
        status = SWEEP_TOO_MANY_KEYS;
    }
    directory_release(&pipeline.directory);
    lru_stack_release(&pipeline.stack);
    free(pipeline.stages);
    array_free(pipeline.ring);
    return status;
}
