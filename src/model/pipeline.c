/* Hands batches from stage to stage through a ring, to whichever thread is free. */
#include "model/pipeline.h"

#include "model/array.h"
#include "model/key_ids.h"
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

struct schedule {
    const struct pipeline *pipeline;
    struct slot *ring;
    struct key_ids key_ids;
    struct lru_stack stack;

    pthread_mutex_t lock; /* over all that follows */
    pthread_cond_t changed;
    struct stage *stages;
    size_t stage_count;
    bool source_ended;
    bool failed;
};

static void read_batch(const struct pipeline *pipeline, struct slot *slot, uint64_t number)
{
    slot->batch = (struct batch){
        .count = pipeline->source.read(pipeline->source.context, slot->keys, slot->functions,
                                       BATCH_SIZE),
        .keys = slot->keys,
        .ids = slot->ids,
        .depths = slot->depths,
        .functions = slot->functions,
        .next_uses = pipeline->next_uses ? pipeline->next_uses + number * BATCH_SIZE : NULL,
    };
}

static bool run_stage(struct schedule *schedule, size_t stage, uint64_t number)
{
    struct slot *slot = &schedule->ring[number % RING_SIZE];
    struct batch *batch = &slot->batch;
    if (stage == STAGE_READ) {
        read_batch(schedule->pipeline, slot, number);
        return true;
    }
    if (stage == STAGE_NUMBER) {
        bool numbered = key_ids_assign(&schedule->key_ids, batch->keys, batch->ids, batch->count);
        batch->distinct = schedule->key_ids.count;
        return numbered;
    }
    if (stage == STAGE_MEASURE) {
        return lru_stack_measure(&schedule->stack, batch->ids, batch->depths, batch->count,
                                 batch->distinct);
    }
    const struct pipeline_consumer *consumer =
        &schedule->pipeline->consumers[stage - STAGE_CONSUME];
    return consumer->add(consumer->context, batch);
}

static uint64_t batches_finished(const struct schedule *schedule)
{
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < schedule->stage_count; i++) {
        least = schedule->stages[i].done < least ? schedule->stages[i].done : least;
    }
    return least;
}

static bool is_ready(const struct schedule *schedule, size_t index)
{
    const struct stage *stage = &schedule->stages[index];
    if (stage->busy) {
        return false;
    }
    if (index == STAGE_READ) {
        return !schedule->source_ended && stage->done < batches_finished(schedule) + RING_SIZE;
    }
    return stage->done < schedule->stages[index < STAGE_CONSUME ? index - 1 : STAGE_MEASURE].done;
}

static bool is_over(const struct schedule *schedule)
{
    return schedule->failed || (schedule->source_ended &&
                                batches_finished(schedule) == schedule->stages[STAGE_READ].done);
}

/* Stays with `*stage` for as long as it has work, since its tables are in this core's cache. */
static bool wait_for_work(struct schedule *schedule, size_t *stage)
{
    while (!is_over(schedule)) {
        for (size_t i = 0; i < schedule->stage_count; i++) {
            if (is_ready(schedule, *stage)) {
                return true;
            }
            *stage = (*stage + 1) % schedule->stage_count;
        }
        pthread_cond_wait(&schedule->changed, &schedule->lock);
    }
    return false;
}

static void *work(void *argument)
{
    struct schedule *schedule = argument;
    pthread_mutex_lock(&schedule->lock);
    for (size_t index = STAGE_READ; wait_for_work(schedule, &index);) {
        struct stage *stage = &schedule->stages[index];
        uint64_t number = stage->done;
        stage->busy = true;
        pthread_mutex_unlock(&schedule->lock);
        bool succeeded = run_stage(schedule, index, number);
        pthread_mutex_lock(&schedule->lock);
        *stage = (struct stage){.done = number + 1};
        schedule->failed |= !succeeded;
        schedule->source_ended |= schedule->ring[number % RING_SIZE].batch.count < BATCH_SIZE;
        pthread_cond_broadcast(&schedule->changed);
    }
    pthread_mutex_unlock(&schedule->lock);
    return NULL;
}

static size_t thread_count(const struct schedule *schedule)
{
    size_t count = schedule->pipeline->threads;
    cpu_set_t cores;
    if (count == 0) {
        count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores)
                                                                : CPU_SETSIZE;
    }
    return count < schedule->stage_count ? count : schedule->stage_count;
}

/* The caller works too, so threads that cannot be had only slow it down. */
static void work_together(struct schedule *schedule)
{
    size_t wanted = thread_count(schedule);
    pthread_t *threads = calloc(wanted, sizeof *threads);
    size_t started = 0;
    while (threads && started + 1 < wanted &&
           pthread_create(&threads[started], NULL, work, schedule) == 0) {
        started++;
    }
    work(schedule);
    while (started > 0) {
        pthread_join(threads[--started], NULL);
    }
    free(threads);
}

enum pipeline_status pipeline_run(const struct pipeline *pipeline)
{
    struct schedule schedule = {
        .pipeline = pipeline,
        .ring = array_create(RING_SIZE, sizeof *schedule.ring),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
        .stage_count = STAGE_CONSUME + pipeline->consumer_count,
    };
    schedule.stages = calloc(schedule.stage_count, sizeof *schedule.stages);
    schedule.failed = !schedule.ring || !schedule.stages;
    if (!schedule.failed) {
        work_together(&schedule);
    }
    enum pipeline_status status = schedule.failed ? PIPELINE_FAILED : PIPELINE_DONE;
    if (schedule.key_ids.count > KEY_IDS_MAX) {
        status = PIPELINE_TOO_MANY_KEYS;
    }
    key_ids_release(&schedule.key_ids);
    lru_stack_release(&schedule.stack);
    free(schedule.stages);
    array_free(schedule.ring);
    return status;
}
