/* The slow path of a read: several blocks, a miss, or a hit that needs a check. */
#include "reads/blocks.h"

#include "cache/bounds.h"
#include "cache/geometry.h"
#include "reads/writers.h"
#include "runtime/lazy.h"
#include "runtime/real.h"
#include "runtime/scratch.h"
#include "watch/events.h"

#include <unistd.h>

LARGE uint64_t prefetch_hints[1 << PREFETCH_BITS];

struct progress {
    const struct transfer *transfer;
    struct scatter scatter;
    uint64_t at;
    uint64_t end;
    enum admittance admittance;
    bool confirmed;         /* the view, since this call began and since its last real read */
    bool stopped;           /* the kernel gave less than the file should hold */
    int error;              /* the caller's to see */
    enum outcome outcome;   /* the worst so far */
    struct scratch scratch; /* taken at first need */
};

static char *scratch_of(struct progress *progress)
{
    if (!progress->scratch.bytes && !scratch_begin(&progress->scratch)) {
        progress->outcome = BYPASS_NO_MEMORY;
    }
    return progress->scratch.bytes;
}

/* A hit after a barrier waits in our own buffer until the file has been checked. */
static enum outcome take_from_table(struct progress *progress)
{
    uint64_t block = settings.table.entry_size;
    struct view *view = progress->transfer->view;
    struct excerpt excerpt = {.offset = progress->at % block};
    excerpt.size = smaller(block - excerpt.offset, progress->end - progress->at);
    struct scatter after = progress->scatter;
    void *direct = progress->confirmed ? scatter_place(&after, excerpt.size) : NULL;
    excerpt.to = direct ? direct : scratch_of(progress);
    if (progress->at + excerpt.size < progress->end) {
        prefetch_block(prefetch_place(view->fd, progress->at + excerpt.size));
    }
    if (!excerpt.to || !blocks_get(progress->transfer->function, view, progress->at / block,
                                   prefetch_place(view->fd, progress->at), &excerpt)) {
        return OUTCOME_MISS;
    }
    enum outcome confirmation = progress->confirmed ? VIEW_GOOD : view_confirm(view);
    if (confirmation != VIEW_GOOD) {
        return confirmation;
    }
    progress->confirmed = true;
    if (direct) {
        progress->scatter = after;
    } else {
        scatter_write(&progress->scatter, excerpt.to, excerpt.size);
    }
    progress->at += excerpt.size;
    return OUTCOME_HIT;
}

static void store(struct progress *progress, uint64_t start, const char *bytes, size_t size)
{
    const struct transfer *transfer = progress->transfer;
    uint64_t block = settings.table.entry_size;
    enum outcome outcome = view_still_holds(transfer->view) ? OUTCOME_MISS : BYPASS_BUSY;
    /* Other members have had no barrier, so they must never meet new bytes under old stamps. */
    if (memo_is_sharing() && outcome == OUTCOME_MISS) {
        enum outcome confirmation = view_confirm(transfer->view);
        outcome = confirmation == VIEW_GOOD ? outcome : confirmation;
    }
    struct stopwatch stopwatch = admission_start(transfer->view->account, COST_STORE);
    for (size_t done = 0; done < size && outcome == OUTCOME_MISS; done += block) {
        struct block_key key = block_key_of(transfer->view, (start + done) / block);
        outcome = memo_put(transfer->function, &key, block_key_size(&key), bytes + done,
                           smaller(block, size - done));
    }
    if (size <= block) {
        admission_stop(transfer->view->account, COST_STORE, stopwatch);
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

    writers_quiesce(view, start, stop);

    /* Only a repeat shows whether the kernel caches this file itself. */
    struct stopwatch stopwatch = progress->admittance == ADMIT_REPEAT
                                     ? admission_start(view->account, COST_REAL)
                                     : (struct stopwatch){0};
    ssize_t got = REAL(pread)(view->fd, bytes, stop - start, (off_t)start);
    admission_stop(view->account, COST_REAL, stopwatch);
    event_barrier();
    progress->confirmed = false;
    if (got == (ssize_t)(stop - start)) {
        RACY_STORE(view->descriptor->pattern.stored_end, (int64_t)stop);
        store(progress, start, bytes, (size_t)got);
    } else {
        /* An error in bytes that the caller did not ask for is not the caller's. */
        if (got < 0 && (errno == EINTR || (start == progress->at && stop <= progress->end))) {
            progress->error = errno;
        }
        progress->outcome = BYPASS_FAILED;
        progress->stopped = true;
        view_distrust(view);
    }
    uint64_t reached = smaller(start + (uint64_t)(got > 0 ? got : 0), progress->end);
    if (reached <= progress->at) {
        return progress->error != 0;
    }
    scatter_write(&progress->scatter, bytes + (progress->at - start), reached - progress->at);
    progress->at = reached;
    return true;
}

static bool take_missing(struct progress *progress)
{
    const struct transfer *transfer = progress->transfer;
    if (progress->outcome == OUTCOME_HIT) {
        admission_note_miss(transfer->view->account, transfer->stopwatch);
    }
    if (!progress->admittance) {
        progress->admittance = accounts_admit(transfer->view, transfer->offset, transfer->size);
    }
    if (!progress->admittance) {
        progress->outcome = BYPASS_ONE_PASS;
        return false;
    }
    return scratch_of(progress) && take_from_kernel(progress, progress->scratch.bytes);
}

/* A read that runs on from the block just stored would check the file for that one alone. */
static bool continues_a_miss(const struct progress *progress)
{
    uint64_t stored = (uint64_t)RACY_LOAD(progress->transfer->view->descriptor->pattern.stored_end);
    return !progress->confirmed && stored - progress->at - 1 < settings.table.entry_size - 1 &&
           stored < progress->end;
}

static bool take_next(struct progress *progress)
{
    const struct transfer *transfer = progress->transfer;
    bool missed = (transfer->first_block_missed && progress->at == (uint64_t)transfer->offset) ||
                  admission_mode(transfer->view->account) == ADMISSION_TRIAL ||
                  continues_a_miss(progress);
    enum outcome outcome = missed ? OUTCOME_MISS : take_from_table(progress);
    if (outcome >= BYPASS_FIRST) {
        progress->outcome = outcome;
        return false;
    }
    return outcome == OUTCOME_HIT || take_missing(progress);
}

static bool kernel_agrees(const struct transfer *transfer, char *bytes)
{
    struct scatter scatter = {transfer->parts, 0};
    for (size_t done = 0; done < transfer->size;) {
        ssize_t got =
            REAL(pread)(transfer->view->fd, bytes, smaller(scratch_size(), transfer->asked - done),
                        transfer->offset + (off_t)done);
        if (got < 0 && errno == EINTR) {
            continue;
        }
        if (got <= 0 || (size_t)got > transfer->size - done ||
            !scatter_equals(&scatter, bytes, (size_t)got)) {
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

static void probe(struct progress *progress)
{
    const struct transfer *transfer = progress->transfer;
    size_t size = smaller(scratch_size(), transfer->size);
    ADMISSION_PROBE(transfer->view->account)
    {
        if (scratch_of(progress)) {
            (void)REAL(pread)(transfer->view->fd, progress->scratch.bytes, size, transfer->offset);
        }
    }
}

struct delivery blocks_deliver(const struct transfer *transfer)
{
    int saved_errno = errno;
    struct progress progress = {
        .transfer = transfer,
        .scatter = {transfer->parts, 0},
        .at = (uint64_t)transfer->offset,
        .end = (uint64_t)transfer->offset + transfer->size,
        .admittance = transfer->admittance,
        .confirmed = transfer->size < transfer->asked || view_is_confirmed(transfer->view),
        .outcome = OUTCOME_HIT,
    };
    bool answered = true;
    while (answered && !progress.stopped && progress.at < progress.end) {
        answered = take_next(&progress);
    }
    if (answered && progress.outcome == OUTCOME_HIT) {
        admission_note_hits(transfer->view->account, 1, transfer->stopwatch);
        admission_earn(&first_check_account, transfer->view->account);
        probe(&progress);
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
