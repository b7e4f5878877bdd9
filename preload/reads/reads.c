/* A read from its arguments to its result: the fast path of a hit, and the ways to the slow one. */
#include "reads/reads.h"

#include "cache/bounds.h"
#include "reads/blocks.h"
#include "runtime/guard.h"
#include "runtime/real.h"

#include <unistd.h>

enum {
    BLIND_READS_MAX = 512
};

static inline ssize_t bypass(const struct read_call *call, enum outcome reason)
{
    memo_count(call->function, reason);
    struct memo_timing began =
        UNLIKELY(memo_run) ? memo_begin_bypass(call->function, reason) : (struct memo_timing){0};
    if (!began.weight) {
        return READ_BYPASSED;
    }
    ssize_t result = call->real(call);
    memo_end_bypass(call->function, reason, began);
    return result;
}

/* If there is something at the known end after all, the file has grown. */
static ssize_t bypass_at_end(const struct read_call *call, const struct view *view)
{
    memo_count(call->function, BYPASS_END_OF_FILE);
    ssize_t result = call->real(call);
    if (result > 0) {
        view_distrust(view);
        RACY_STORE(view->descriptor->pattern.position, POSITION_UNKNOWN);
    }
    return result;
}

static size_t within_file(const struct view *view, int64_t offset, size_t size)
{
    return smaller(size, (size_t)(view->size - offset));
}

/* A read is cut short at the known end only if that is still the end. */
static struct delivery deliver(const struct transfer *transfer)
{
    enum outcome end = transfer->size < transfer->asked ? view_confirm(transfer->view) : VIEW_GOOD;
    return end == VIEW_GOOD ? blocks_deliver(transfer) : (struct delivery){.outcome = end};
}

/* A check has a price of its own, so a hit that will need one is not timed. */
static struct stopwatch lookup_stopwatch(const struct view *view)
{
    struct stopwatch stopwatch = admission_start(view->account, COST_HIT);
    return view_is_confirmed(view) ? stopwatch : (struct stopwatch){0};
}

__attribute__((noinline)) static ssize_t read_range(const struct read_call *call, struct view *view,
                                                    bool first_block_missed)
{
    size_t asked = scatter_size(call->parts, call->part_count);
    if (!asked || call->flags || call->offset < 0 || call->offset > INT64_MAX - (off_t)asked) {
        return bypass(call, BYPASS_ARGUMENTS);
    }
    if (call->offset >= view->size) {
        return bypass_at_end(call, view);
    }
    pthread_testcancel();
    struct delivery delivery = deliver(&(struct transfer){
        call->function, view, call->parts, call->offset, within_file(view, call->offset, asked),
        asked, ADMIT_NONE, first_block_missed,
        first_block_missed ? (struct stopwatch){0} : lookup_stopwatch(view)});
    memo_count(call->function, delivery.outcome);
    return delivery.answered ? delivery.result : READ_BYPASSED;
}

ssize_t reads_at_offset(const struct read_call *call)
{
    struct view view = {0};
    enum outcome reason = view_open(&view, call->fd, false, call->offset);
    return reason == VIEW_GOOD ? read_range(call, &view, false) : bypass(call, reason);
}

static inline bool is_within_one_block(const struct view *view, int64_t offset,
                                       const struct excerpt *excerpt)
{
    return offset >= 0 && excerpt->size - 1 < settings.table.entry_size - excerpt->offset &&
           offset <= view->size - (int64_t)excerpt->size &&
           scatter_address_is_plausible(excerpt->to, excerpt->size);
}

/* The usual hit, whole. It makes no system call and takes no lock. */
ssize_t reads_one_part_at_offset(const struct read_call *call)
{
    uint64_t offset = (uint64_t)call->offset;
    uint64_t *hint = prefetch_place(call->fd, offset);
    prefetch_block(hint);
    uint64_t index = offset / settings.table.entry_size;
    struct excerpt excerpt = {call->parts->iov_base, offset % settings.table.entry_size,
                              call->parts->iov_len};
    struct view view;
    struct descriptor_info known;
    if (UNLIKELY(!view_open_known(&view, call->fd, false, &known) || !view_is_confirmed(&view) ||
                 !is_within_one_block(&view, call->offset, &excerpt) || settings.verify ||
                 !admission_is_routine(view.account))) {
        return reads_at_offset(call);
    }
    pthread_testcancel();
    if (UNLIKELY(!blocks_get(call->function, &view, index, hint, &excerpt))) {
        return read_range(call, &view, true);
    }
    admission_note_routine_hit(view.account);
    admission_earn(&first_check_account, view.account);
    memo_count(call->function, OUTCOME_HIT);
    return (ssize_t)excerpt.size;
}

/*
 * The kernel's offset must stay right, since forks and duplicates share it. One relative seek both
 * claims the next bytes, as atomically as a read would, and tells where they are.
 */
struct claim {
    struct _pthread_cleanup_buffer cleanup;
    int fd;
    volatile off_t unread;
};

static off_t move_offset(int fd, off_t distance)
{
    return KERNEL(lseek, fd, distance, SEEK_CUR);
}

static void return_unread(void *claimed)
{
    struct claim *claim = claimed;
    off_t unread = claim->unread;
    claim->unread = 0;
    if (unread) {
        move_offset(claim->fd, -unread);
    }
}

static struct delivery deliver_claimed(const struct read_call *call, struct view *view,
                                       size_t asked, size_t claimed, enum admittance admittance)
{
    struct stopwatch stopwatch = lookup_stopwatch(view);
    struct delivery delivery = {.outcome = BYPASS_END_OF_FILE};
    off_t start = move_offset(call->fd, (off_t)claimed) - (off_t)claimed;
    if (start < 0) {
        descriptors_forget((unsigned)call->fd, (unsigned)call->fd);
        return (struct delivery){.outcome = BYPASS_FAILED};
    }
    struct claim claim = {.fd = call->fd, .unread = (off_t)claimed};
    _pthread_cleanup_push(&claim.cleanup, return_unread, &claim);
    size_t size = start < view->size ? within_file(view, start, asked) : 0;
    /* The claim is too short only if the offset was moved back unseen. */
    if (size && size <= claimed) {
        delivery = deliver(&(struct transfer){call->function, view, call->parts, start, size, asked,
                                              admittance, false, stopwatch});
    }
    off_t taken = delivery.answered && delivery.result > 0 ? delivery.result : 0;
    claim.unread -= taken;
    return_unread(&claim);
    _pthread_cleanup_pop(&claim.cleanup, 0);
    RACY_STORE(view->descriptor->pattern.position, start + taken);
    return delivery;
}

/* Follows the offset by arithmetic, which costs no system call. Only the last read falls short. */
static ssize_t bypass_blindly(const struct read_call *call, struct access_pattern *pattern,
                              size_t size, enum outcome reason)
{
    int64_t position = RACY_LOAD(pattern->position);
    uint16_t blind_reads = (uint16_t)((RACY_LOAD(pattern->blind_reads) + 1) % BLIND_READS_MAX);
    RACY_STORE(pattern->blind_reads, blind_reads);
    if (position != POSITION_UNKNOWN) {
        bool followed = blind_reads && size <= (uint64_t)(INT64_MAX - position);
        RACY_STORE(pattern->position, followed ? position + (int64_t)size : POSITION_UNKNOWN);
    }
    return bypass(call, reason);
}

__attribute__((noinline)) static ssize_t read_at_position(const struct read_call *call,
                                                          struct access_pattern *pattern)
{
    struct view view = {0};
    int64_t position = RACY_LOAD(pattern->position);
    enum outcome reason = view_open(&view, call->fd, true, position);
    if (reason == BYPASS_NOT_A_FILE || reason == BYPASS_ARGUMENTS) {
        return bypass(call, reason);
    }
    size_t asked = scatter_size(call->parts, call->part_count);
    if (reason != VIEW_GOOD) {
        return bypass_blindly(call, pattern, asked, reason);
    }
    if (position < 0) {
        position = move_offset(call->fd, 0);
        RACY_STORE(pattern->position, position < 0 ? POSITION_UNKNOWN : position);
    }
    if (!asked || call->flags || position < 0) {
        return bypass_blindly(call, pattern, asked, BYPASS_ARGUMENTS);
    }
    if (position >= view.size) {
        return bypass_at_end(call, &view);
    }
    size_t size = within_file(&view, position, asked);
    enum admittance admittance = accounts_admit(&view, position, size);
    if (!admittance) {
        return bypass_blindly(call, pattern, size, BYPASS_ONE_PASS);
    }
    pthread_testcancel();
    prefetch_block(prefetch_place(call->fd, (uint64_t)position));
    struct delivery delivery = deliver_claimed(call, &view, asked, size, admittance);
    if (!delivery.answered) {
        return bypass_blindly(call, pattern, size, delivery.outcome);
    }
    memo_count(call->function, delivery.outcome);
    return delivery.result;
}

ssize_t reads_at_position(const struct read_call *call)
{
    struct descriptor *descriptor = descriptor_at(call->fd);
    if (!descriptor) {
        return bypass(call, BYPASS_ARGUMENTS);
    }
    if (call->is_one_part && reads_pass_unwatched(&descriptor->pattern, call->parts->iov_len)) {
        return bypass(call, BYPASS_ONE_PASS);
    }
    RACY_STORE(descriptor->pattern.unwatched_reads, 0);
    return read_at_position(call, &descriptor->pattern);
}
