#include "files/reads.h"

#include "files/adapt.h"
#include "files/blocks.h"
#include "runtime/guard.h"
#include "runtime/real.h"

#include <unistd.h>

enum {
    BLIND_READS_MAX = 512
};

static ssize_t pass(const struct read_call *call, enum outcome reason)
{
    memo_count(call->function, reason);
    return READ_PASSED;
}

/* If there is something at the known end after all, the file has grown. */
static ssize_t pass_at_end(const struct read_call *call, const struct view *view)
{
    memo_count(call->function, BYPASS_END_OF_FILE);
    ssize_t result = call->real(call);
    if (result > 0) {
        fresh_recheck_files();
        RACY_STORE(view->descriptor->habits.position, POSITION_UNKNOWN);
    }
    return result;
}

static size_t within_file(const struct view *view, int64_t offset, size_t size)
{
    return size < (size_t)(view->size - offset) ? size : (size_t)(view->size - offset);
}

__attribute__((noinline)) static ssize_t read_range(const struct read_call *call,
                                                    const struct view *view)
{
    size_t asked = sink_size(call->parts, call->part_count);
    if (!asked || call->flags || call->offset < 0 || call->offset > INT64_MAX - (off_t)asked) {
        return pass(call, BYPASS_ARGUMENTS);
    }
    if (call->offset >= view->size) {
        return pass_at_end(call, view);
    }
    pthread_testcancel();
    size_t size = within_file(view, call->offset, asked);
    struct delivery delivery = blocks_deliver(
        &(struct transfer){call->function, view, call->parts, call->offset, size, asked, false});
    if (!delivery.answered) {
        return pass(call, delivery.outcome);
    }
    adapt_earn(view->read_worth);
    memo_count(call->function, delivery.outcome);
    return delivery.result;
}

ssize_t reads_at_offset(const struct read_call *call)
{
    struct view view = {0};
    enum outcome reason = view_open(&view, call->fd);
    return reason == VIEW_GOOD ? read_range(call, &view) : pass(call, reason);
}

ssize_t reads_one_part_at_offset(const struct read_call *call)
{
    forecast_prefetch(call->fd, (uint64_t)call->offset);
    struct view view = {0};
    enum outcome reason = view_open(&view, call->fd);
    if (UNLIKELY(reason != VIEW_GOOD)) {
        return pass(call, reason);
    }
    size_t size = call->parts->iov_len;
    if (UNLIKELY(
            !blocks_hit_one(call->function, &view, call->parts->iov_base, size, call->offset))) {
        return read_range(call, &view);
    }
    adapt_earn(view.read_worth);
    memo_count(call->function, OUTCOME_HIT);
    return (ssize_t)size;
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

static struct delivery deliver_claimed(const struct read_call *call, const struct view *view,
                                       size_t asked, size_t claimed)
{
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
        struct transfer transfer = {call->function, view, call->parts, start, size, asked, true};
        delivery = blocks_deliver(&transfer);
    }
    off_t taken = delivery.answered && delivery.result > 0 ? delivery.result : 0;
    claim.unread -= taken;
    return_unread(&claim);
    _pthread_cleanup_pop(&claim.cleanup, 0);
    RACY_STORE(view->descriptor->habits.position, start + taken);
    return delivery;
}

/* Follows the offset by arithmetic, which costs no system call. Only the last read falls short. */
static ssize_t pass_blindly(const struct read_call *call, struct habits *habits, size_t size,
                            enum outcome reason)
{
    int64_t position = RACY_LOAD(habits->position);
    uint16_t blind_reads = (uint16_t)((RACY_LOAD(habits->blind_reads) + 1) % BLIND_READS_MAX);
    RACY_STORE(habits->blind_reads, blind_reads);
    if (position != POSITION_UNKNOWN) {
        bool followed = blind_reads && size <= (uint64_t)(INT64_MAX - position);
        RACY_STORE(habits->position, followed ? position + (int64_t)size : POSITION_UNKNOWN);
    }
    return pass(call, reason);
}

static bool is_lasting(enum outcome reason)
{
    return reason == BYPASS_NOT_A_FILE || reason == BYPASS_ARGUMENTS;
}

/* A hit still seeks, so on a local disk it saves only what the kernel spends on each block. */
static unsigned worth_of_hit(const struct view *view, size_t size)
{
    size_t worth = WORTH_OF_BLOCK_COPY * (size / 4096 + 1);
    return view->read_worth == WORTH_OF_LOCAL_READ && worth < BALANCE_LIMIT ? (unsigned)worth
                                                                            : view->read_worth;
}

ssize_t reads_at_position(const struct read_call *call)
{
    struct view view = {0};
    enum outcome reason = view_open(&view, call->fd);
    if (is_lasting(reason)) {
        return pass(call, reason);
    }
    struct habits *habits = &view.descriptor->habits;
    size_t asked = sink_size(call->parts, call->part_count);
    if (reason != VIEW_GOOD) {
        return pass_blindly(call, habits, asked, reason);
    }
    int64_t position = RACY_LOAD(habits->position);
    if (position < 0) {
        position = move_offset(call->fd, 0);
        RACY_STORE(habits->position, position < 0 ? POSITION_UNKNOWN : position);
    }
    if (!asked || call->flags || position < 0) {
        return pass_blindly(call, habits, asked, BYPASS_ARGUMENTS);
    }
    if (position >= view.size) {
        return pass_at_end(call, &view);
    }
    size_t size = within_file(&view, position, asked);
    if (!adapt_should_store(&view, position, size)) {
        return pass_blindly(call, habits, size, BYPASS_ONE_PASS);
    }
    pthread_testcancel();
    forecast_prefetch(call->fd, (uint64_t)position);
    struct delivery delivery = deliver_claimed(call, &view, asked, size);
    if (!delivery.answered) {
        return pass_blindly(call, habits, size, delivery.outcome);
    }
    adapt_earn(worth_of_hit(&view, size));
    memo_count(call->function, delivery.outcome);
    return delivery.result;
}

off_t reads_note_seek(int fd, off_t position)
{
    struct descriptor *descriptor = position < 0 ? NULL : descriptor_at(fd);
    if (descriptor) {
        RACY_STORE(descriptor->habits.position, position);
    }
    return position;
}
