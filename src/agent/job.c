/*
 * While a file is mapped, its pages are taken as the program brings them in. The rest is a guess,
 * which is fetched only if it is small beside what was used, fits the store, and the server is
 * idle.
 */
#include "agent/job.h"

#include "cache/bounds.h"
#include "cache/system_call.h"
#include "store/copying/process_maps.h"

#include <errno.h>

enum {
    AT_ONCE = 1,
    LOOK_PERIOD = 25 * MILLISECOND,
    REST_PER_SEARCH = 20, /* a search of a huge file that finds nothing earns a longer rest */
    MEBIBYTE = 1 << 20,
    FETCH_PIECE = 256 << 10,
    FETCH_TIME_MAX = 100 * MILLISECOND, /* what is fetched but not yet kept is lost to a kill */
};

/* The most that may be fetched: so many bytes, and so many times what is held. */
static const struct {
    uint64_t bytes;
    uint64_t times_held;
} guess_limits[] = {
    [POST_OPENED] = {UINT64_C(4) * MEBIBYTE, 1},
    [POST_MAPPED] = {UINT64_C(4) * MEBIBYTE, 1},
    /* These are known to be used again, and gain nothing until they are whole. */
    [POST_REOPENED] = {UINT64_C(64) * MEBIBYTE, 16},
    [POST_LIBRARY] = {UINT64_C(64) * MEBIBYTE, 16},
};

bool workplace_start(struct workplace *place, struct store *store, struct backlog *backlog)
{
    *place = (struct workplace){store, backlog, process_open(0, "mem")};
    return place->memory >= 0;
}

static struct backlog_slot *slot_of(const struct turn *turn)
{
    return &turn->place->backlog->slots[turn->slot];
}

/* 0 once it has let go or ended. */
static pid_t live_mapper(const struct turn *turn)
{
    pid_t mapper = slot_of(turn)->mapper;
    return turn->deadline || mapper <= 0 || SYSTEM_CALL(kill, mapper, 0) == -ESRCH ? 0 : mapper;
}

static bool is_quiet(const struct post *post, const struct turn *turn)
{
    return traffic_is_quiet(turn->place->backlog, post->status.st_dev, turn->deadline);
}

static bool is_whole(const struct post *post, const struct turn *turn)
{
    return store_holds(turn->place->store, post->key) == STORE_WHOLE;
}

static uint64_t size_of(const struct job *job)
{
    return (uint64_t)job->original.post.status.st_size;
}

static struct store_stretch stretch_at(const struct job *job, const struct turn *turn, uint64_t at,
                                       uint64_t limit)
{
    return store_stretch_at(turn->place->store, job->original.post.key, at,
                            smaller(limit, size_of(job) - at));
}

static void count_held(struct job *job, const struct turn *turn)
{
    job->held = 0;
    for (uint64_t at = 0; at < size_of(job);) {
        struct store_stretch stretch = stretch_at(job, turn, at, UINT64_MAX);
        job->held += stretch.held ? stretch.length : 0;
        at += stretch.length;
    }
}

static bool is_rest_wanted(const struct job *job, const struct turn *turn)
{
    uint64_t kind = smaller(slot_of(turn)->post.kind, POST_LIBRARY);
    uint64_t missing = size_of(job) - smaller(job->held, size_of(job));
    return missing <= guess_limits[kind].bytes + guess_limits[kind].times_held * job->held &&
           store_has_room(turn->place->store, missing);
}

static int64_t finish(struct job *job, const struct turn *turn)
{
    if (job->is_open) {
        original_close(&job->original);
        job->is_open = false;
    }
    turn->place->backlog->states[turn->slot] = SLOT_FREE;
    backlog_wake(turn->place->backlog);
    return JOB_NEVER;
}

/*
 * On FUSE an open drops the file's cached pages, and the program would fetch them again. So a
 * mapped file is opened at once, while there are few, or else after the program has let go of it.
 */
static int64_t begin(struct job *job, const struct turn *turn)
{
    struct backlog *backlog = turn->place->backlog;
    const struct backlog_slot *slot = slot_of(turn);
    int64_t now = backlog_now();
    bool is_mapped = live_mapper(turn);
    bool is_late = slot->post.is_foreign && now - slot->posted_at > SECOND;
    bool is_urgent = is_mapped && !is_late;
    if (!is_urgent && !turn->buffer) {
        return JOB_NEVER;
    }
    if (!is_urgent && !is_whole(&slot->post, turn) && (is_mapped || !is_quiet(&slot->post, turn))) {
        return now + TRAFFIC_QUIET;
    }
    if (!backlog_move(backlog, turn->slot, SLOT_POSTED, SLOT_OPEN)) {
        return JOB_NEVER;
    }
    *job = (struct job){.original.post = slot->post};
    if (is_whole(&job->original.post, turn)) {
        return finish(job, turn);
    }
    if (!is_urgent) {
        count_held(job, turn);
    }
    /* Elsewhere than on FUSE, pages may be left to take. */
    if (!is_urgent && job->original.post.is_foreign && !is_rest_wanted(job, turn)) {
        return finish(job, turn);
    }
    job->is_open = original_open(&job->original);
    if (!job->is_open) {
        return finish(job, turn);
    }
    if (job->original.shows_pages) {
        backlog_move(backlog, turn->slot, SLOT_OPEN, SLOT_WATCHED);
    }
    backlog_wake(backlog);
    return AT_ONCE;
}

static void take_resident(struct job *job, const struct turn *turn, struct batch *batch,
                          pid_t mapper)
{
    int64_t began = backlog_now();
    uint64_t found = original_take_resident(&job->original, batch, turn->place->memory, mapper);
    batch_flush(batch);
    int64_t now = backlog_now();
    /* The read-ahead of our own fetches brings pages too. */
    if (found && mapper && !job->cursor) {
        traffic_note(job->original.post.status.st_dev);
    }
    if (found || !job->look_due) {
        count_held(job, turn);
    }
    job->look_due = now + LOOK_PERIOD + (found ? 0 : (now - began) * REST_PER_SEARCH);
}

/*
 * An agent may have been killed between a part's last piece and its renaming. Any piece redoes it.
 */
static void publish(struct batch *batch)
{
    if (store_read(batch->store, batch->original.key, batch->buffer, 1, 0)) {
        store_add(batch->store, &batch->original, batch->buffer, 1, 0);
    }
}

static bool is_withdrawn(const struct turn *turn)
{
    return turn->place->backlog->states[turn->slot] == SLOT_WITHDRAWN;
}

/* One batch, or until the program asks for something. */
static void fetch(struct job *job, const struct turn *turn, struct batch *batch)
{
    uint64_t kept_before = batch->kept;
    int64_t stop = backlog_now() + FETCH_TIME_MAX;
    bool goes_on = true;
    while (job->cursor < size_of(job) && goes_on) {
        struct store_stretch stretch =
            stretch_at(job, turn, job->cursor, FETCH_PIECE - job->cursor % FETCH_PIECE);
        if (!stretch.held) {
            batch->has_failed |=
                !batch_read(batch, job->original.fd, job->cursor, job->cursor, stretch.length);
            goes_on = batch->used + FETCH_PIECE <= batch->capacity &&
                      batch->count < BATCH_PIECES_MAX && backlog_now() < stop &&
                      batch_goes_on(batch) && !is_withdrawn(turn) &&
                      is_quiet(&job->original.post, turn);
        }
        job->cursor += stretch.length;
    }
    /* Others may have filled the store meanwhile, and a guess evicts nothing. */
    batch->has_failed |= !store_has_room(batch->store, batch->used);
    batch_flush(batch);
    job->held += batch->kept - kept_before;
}

static int64_t step(struct job *job, const struct turn *turn)
{
    const struct post *post = &job->original.post;
    struct batch batch = {
        .store = turn->place->store,
        .original = {post->key, size_of(job), post->path},
        .is_unchanged = original_is_unchanged,
        .context = &job->original,
        .deadline = turn->deadline ? turn->deadline : JOB_NEVER,
        .buffer = turn->buffer,
        .capacity = turn->buffer_size,
    };
    int64_t posted_at = slot_of(turn)->posted_at;
    pid_t mapper = live_mapper(turn);
    if (mapper ? backlog_now() >= job->look_due : job->post_seen_to != posted_at) {
        take_resident(job, turn, &batch, mapper);
        job->post_seen_to = mapper ? 0 : posted_at;
    }
    if (is_whole(post, turn) || batch.has_failed) {
        return finish(job, turn);
    }
    if (!is_rest_wanted(job, turn)) {
        /* A program may map one window after another, and on FUSE each open would cost it. */
        bool lingers = !turn->deadline && backlog_now() < posted_at + SECOND;
        return mapper ? job->look_due : lingers ? posted_at + SECOND : finish(job, turn);
    }
    if (!is_quiet(post, turn)) {
        return backlog_now() + LOOK_PERIOD;
    }
    fetch(job, turn, &batch);
    if (job->cursor == size_of(job) && !batch.has_failed && !is_whole(post, turn)) {
        publish(&batch);
    }
    return job->cursor == size_of(job) || batch.has_failed ? finish(job, turn) : AT_ONCE;
}

int64_t job_attend(struct job *job, const struct turn *turn)
{
    uint8_t state = turn->place->backlog->states[turn->slot];
    if (state < SLOT_POSTED) {
        return JOB_NEVER;
    }
    /* Past the deadline it stays posted, for another run's agent. */
    if (turn->deadline && backlog_now() >= turn->deadline) {
        return JOB_NEVER;
    }
    if (state == SLOT_POSTED && !job->is_open) {
        return begin(job, turn);
    }
    if (state == SLOT_WITHDRAWN || !job->is_open) {
        return finish(job, turn);
    }
    int64_t due = turn->buffer ? step(job, turn) : JOB_NEVER;
    return is_withdrawn(turn) ? AT_ONCE : due;
}
