#include "files/blocks.h"

#include "cache/geometry.h"
#include "files/adapt.h"
#include "files/scratch.h"
#include "runtime/real.h"

#include <unistd.h>

struct progress {
    const struct transfer *transfer;
    struct sink sink;
    uint64_t at;
    uint64_t end;
    bool admitted;
    bool stopped;           /* the kernel gave less than the file should hold */
    int error;              /* the caller's to see */
    enum outcome outcome;   /* the worst so far */
    struct scratch scratch; /* taken at first need */
};

static uint64_t smaller(uint64_t one, uint64_t other)
{
    return one < other ? one : other;
}

static char *scratch_of(struct progress *progress)
{
    if (!progress->scratch.bytes && !scratch_begin(&progress->scratch)) {
        progress->outcome = BYPASS_NO_MEMORY;
    }
    return progress->scratch.bytes;
}

static bool take_from_table(struct progress *progress)
{
    uint64_t block = settings.table.entry_size;
    const struct view *view = progress->transfer->view;
    struct excerpt excerpt = {.offset = progress->at % block};
    excerpt.size = smaller(block - excerpt.offset, progress->end - progress->at);
    void *direct = sink_peek(&progress->sink, excerpt.size);
    excerpt.to = direct ? direct : scratch_of(progress);
    if (progress->at + excerpt.size < progress->end) {
        forecast_prefetch(view->fd, progress->at + excerpt.size);
    }
    if (!excerpt.to || !blocks_get(progress->transfer->function, view, progress->at, &excerpt)) {
        return false;
    }
    if (direct) {
        sink_skip(&progress->sink, excerpt.size);
    } else {
        sink_write(&progress->sink, excerpt.to, excerpt.size);
    }
    progress->at += excerpt.size;
    return true;
}

static void store(struct progress *progress, uint64_t start, const char *bytes, size_t size)
{
    const struct transfer *transfer = progress->transfer;
    uint64_t block = settings.table.entry_size;
    enum outcome outcome = view_still_holds(transfer->view) ? OUTCOME_MISS : BYPASS_BUSY;
    for (size_t done = 0; done < size && outcome == OUTCOME_MISS; done += block) {
        struct block_key key = block_key_of(transfer->view, (start + done) / block);
        outcome = memo_put(transfer->function, &key, sizeof key, bytes + done,
                           smaller(block, size - done));
    }
    progress->outcome = outcome > progress->outcome ? outcome : progress->outcome;
}

/* Through a buffer of our own: the caller's may be changed by another thread before we store it. */
static bool take_from_kernel(struct progress *progress, char *bytes)
{
    const struct view *view = progress->transfer->view;
    uint64_t block = settings.table.entry_size;
    uint64_t start = progress->at / block * block;
    uint64_t stop = smaller(geometry_round_up(progress->end, block), (uint64_t)view->size);
    stop = smaller(stop, start + scratch_size());

    ssize_t got = REAL(pread)(view->fd, bytes, stop - start, (off_t)start);
    if (got == (ssize_t)(stop - start)) {
        store(progress, start, bytes, (size_t)got);
    } else {
        /* An error in bytes that the caller did not ask for is not the caller's. */
        if (got < 0 && (errno == EINTR || (start == progress->at && stop <= progress->end))) {
            progress->error = errno;
        }
        progress->outcome = BYPASS_FAILED;
        progress->stopped = true;
        fresh_recheck_files();
    }
    uint64_t reached = smaller(start + (uint64_t)(got > 0 ? got : 0), progress->end);
    if (reached <= progress->at) {
        return progress->error != 0;
    }
    sink_write(&progress->sink, bytes + (progress->at - start), reached - progress->at);
    progress->at = reached;
    return true;
}

static bool take_missing(struct progress *progress)
{
    const struct transfer *transfer = progress->transfer;
    if (!progress->admitted &&
        !adapt_should_store(transfer->view, transfer->offset, transfer->size)) {
        progress->outcome = BYPASS_ONE_PASS;
        return false;
    }
    progress->admitted = true;
    return scratch_of(progress) && take_from_kernel(progress, progress->scratch.bytes);
}

static bool kernel_agrees(const struct transfer *transfer, char *bytes)
{
    struct sink sink = {transfer->parts, 0};
    for (size_t done = 0; done < transfer->size;) {
        ssize_t got =
            REAL(pread)(transfer->view->fd, bytes, smaller(scratch_size(), transfer->asked - done),
                        transfer->offset + (off_t)done);
        if (got < 0 && errno == EINTR) {
            continue;
        }
        if (got <= 0 || (size_t)got > transfer->size - done ||
            !sink_equals(&sink, bytes, (size_t)got)) {
            return false;
        }
        done += (size_t)got;
    }
    return true;
}

static bool passes_verification(struct progress *progress)
{
    const struct transfer *transfer = progress->transfer;
    if (!scratch_of(progress) || kernel_agrees(transfer, progress->scratch.bytes)) {
        return true;
    }
    /* Another thread of ours that has just written or closed the file is no fault. */
    if (view_still_holds(transfer->view) &&
        atomic_load(&transfer->view->file->version) == transfer->view->version) {
        memo_mismatch(transfer->function);
    }
    view_distrust(transfer->view);
    return false;
}

struct delivery blocks_deliver(const struct transfer *transfer)
{
    int saved_errno = errno;
    struct progress progress = {
        .transfer = transfer,
        .sink = {transfer->parts, 0},
        .at = (uint64_t)transfer->offset,
        .end = (uint64_t)transfer->offset + transfer->size,
        .admitted = transfer->admitted,
        .outcome = OUTCOME_HIT,
    };
    bool answered = true;
    while (answered && !progress.stopped && progress.at < progress.end) {
        answered = take_from_table(&progress) || take_missing(&progress);
    }
    if (answered && progress.outcome == OUTCOME_HIT && memo_should_verify()) {
        answered = passes_verification(&progress);
    }
    if (progress.scratch.bytes) {
        scratch_end(&progress.scratch);
    }
    ssize_t done = (ssize_t)progress.at - transfer->offset;
    bool failed = answered && done == 0;
    errno = failed ? progress.error : saved_errno;
    return (struct delivery){answered, failed ? -1 : done, progress.outcome};
}
