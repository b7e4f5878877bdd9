/*
 * The first thread only opens and closes, since both are urgent: see job.c. The others, which start
 * with the first post, take one step of one file at a time.
 */
#include "agent/workers.h"

#include "cache/pages.h"

#include <pthread.h>

enum {
    COPIERS = 3,
    RETRY_PERIOD = 10 * MILLISECOND,
    BUFFER_SIZE = 8 << 20,
    STACK_SIZE = 256 << 10,
};

static struct workplace place;
static const struct orders *orders;
static struct job jobs[BACKLOG_SLOTS];
static atomic_flag is_taken[BACKLOG_SLOTS];

/* Returns when the job is next due, or JOB_NEVER. */
static int64_t attend(uint32_t slot, char *buffer)
{
    /* Whoever has it may leave the next step to us. */
    if (atomic_flag_test_and_set(&is_taken[slot])) {
        return backlog_now() + RETRY_PERIOD;
    }
    struct turn turn = {&place, slot, orders->deadline, buffer, buffer ? BUFFER_SIZE : 0};
    int64_t due = job_attend(&jobs[slot], &turn);
    atomic_flag_clear(&is_taken[slot]);
    return due;
}

/* Goes once through the backlog, and then waits for newer news or for the next job that is due. */
static void make_round(uint32_t news, char *buffer)
{
    int64_t next = JOB_NEVER;
    for (uint32_t slot = 0; slot < backlog_end(place.backlog); slot++) {
        int64_t due = place.backlog->states[slot] >= SLOT_POSTED ? attend(slot, buffer) : JOB_NEVER;
        next = due < next ? due : next;
    }
    int64_t now = backlog_now();
    if (next > now) {
        backlog_wait(place.backlog, news, next == JOB_NEVER ? -1 : next - now);
    }
}

static void *copy(void *buffer)
{
    for (;;) {
        make_round(place.backlog->news, buffer);
    }
    return NULL;
}

static bool start_copiers(void)
{
    bool has_any = false;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    for (int i = 0; i < COPIERS; i++) {
        pthread_t thread;
        void *buffer = pages_map(BUFFER_SIZE);
        has_any |= buffer && pthread_create(&thread, &attributes, copy, buffer) == 0;
    }
    pthread_attr_destroy(&attributes);
    return has_any;
}

void workers_run(struct store *store, struct backlog *backlog, const struct orders *given)
{
    bool has_copiers = false;
    orders = given;
    if (!workplace_start(&place, store, backlog)) {
        return;
    }
    for (;;) {
        uint32_t news = backlog->news;
        bool is_empty = backlog_is_empty(backlog);
        if (!is_empty && !has_copiers) {
            has_copiers = start_copiers();
        }
        if (is_empty ? orders->deadline != 0 : !has_copiers) {
            return;
        }
        make_round(news, NULL);
    }
}
