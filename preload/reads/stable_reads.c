/* Reads of a descriptor that was opened in a stable folder. No clock or barrier concerns them. */
#include "admission/admission.h"
#include "admission/doorkeeper.h"
#include "cache/bounds.h"
#include "cache/geometry.h"
#include "cache/shared/share.h"
#include "reads/reads.h"
#include "reads/scatter.h"
#include "runtime/real.h"
#include "runtime/scratch.h"
#include "watch/events.h"

#include <unistd.h>

static struct admission account = ADMISSION(100000, 2000, 100, 1000, 600);

struct range {
    const struct open_file *file;
    int fd;
    struct scatter scatter;
    uint64_t at;
    uint64_t end;
    enum outcome outcome;
    char *bytes; /* a scratch buffer */
};

static struct entry_key key_at(const struct range *range, uint64_t offset)
{
    return contents_block_key(&range->file->contents, offset / settings.table.entry_size);
}

/* Under LRU a file that the table cannot hold would only push out all that would hit. */
static bool admits(const struct range *range, const struct entry_key *key, unsigned blocks)
{
    uint64_t room = memo_is_sharing() ? share_usage(memo_main_table).memory
                                      : settings.table.entries * settings.table.entry_size;
    bool fits = (uint64_t)range->file->node.binding.status.st_size <= room / 2;
    return admission_admits(&account, blocks, fits || doorkeeper_note(digest(key, sizeof *key, 0)));
}

static bool is_verified(const struct range *range, size_t size)
{
    char *real = range->bytes + size;
    const struct open_file *file = range->file;
    if (KERNEL(pread64, range->fd, real, size, range->at) == (long)size &&
        memcmp(real, range->bytes, size) == 0) {
        return true;
    }
    if (node_is_current(&file->node)) {
        entries_mismatch(stable_function(MEMO_BUILTIN(read)), file->path);
    }
    return false;
}

static bool take_from_table(struct range *range)
{
    uint64_t block = settings.table.entry_size;
    struct entry_key key = key_at(range, range->at);
    struct excerpt excerpt = {range->bytes, range->at % block, 0};
    excerpt.size =
        smaller(smaller(block - excerpt.offset, range->end - range->at), scratch_size() / 2);
    size_t size = 0;
    if (!entry_get_part(key, &excerpt, &size) || size < excerpt.offset + excerpt.size ||
        (memo_should_verify() && !is_verified(range, excerpt.size))) {
        return false;
    }
    scatter_write(&range->scatter, range->bytes, excerpt.size);
    range->at += excerpt.size;
    return true;
}

static bool take_from_kernel(struct range *range)
{
    uint64_t block = settings.table.entry_size;
    uint64_t start = range->at / block * block;
    uint64_t stop = smaller(smaller(geometry_round_up(range->end, block), start + scratch_size()),
                            (uint64_t)range->file->node.binding.status.st_size);
    struct stopwatch stopwatch = admission_start(&account, COST_REAL);
    /* At the end it asks for a byte more, since on FUSE a size may be a guess. */
    bool probes_end = stop == node_size(&range->file->node) && stop - start < scratch_size();
    long got = KERNEL(pread64, range->fd, range->bytes, stop - start + probes_end, start);
    admission_stop(&account, COST_REAL, stopwatch);
    if (got != (long)(stop - start)) {
        range->outcome = BYPASS_FAILED;
        open_files_forget(range->fd);
        return false;
    }
    struct entry_key key = key_at(range, start);
    enum outcome outcome = admits(range, &key, (unsigned)((stop - start + block - 1) / block))
                               ? entry_put_blocks(key, range->bytes, (size_t)got)
                               : BYPASS_ONE_PASS;
    range->outcome = outcome > range->outcome ? outcome : range->outcome;
    uint64_t reached = smaller(stop, range->end);
    scatter_write(&range->scatter, range->bytes + (range->at - start), reached - range->at);
    range->at = reached;
    return true;
}

static bool deliver(struct range *range)
{
    struct scratch scratch;
    uint64_t start = range->at;
    if (!scratch_begin(&scratch)) {
        range->outcome = BYPASS_NO_MEMORY;
        return false;
    }
    range->bytes = scratch.bytes;
    while (range->at < range->end && (take_from_table(range) || take_from_kernel(range))) {
    }
    if (range->outcome == OUTCOME_HIT && start < range->end) {
        admission_note_hits(&account, 1, (struct stopwatch){0});
        ADMISSION_PROBE(&account)
        {
            KERNEL(pread64, range->fd, range->bytes, smaller(scratch_size(), range->end - start),
                   start);
        }
    }
    scratch_end(&scratch);
    return range->at >= range->end;
}

/* One relative seek claims the bytes as atomically as a read would; the rest is given back. */
static ssize_t read_real_file(const struct read_call *call, bool moves, struct range *range)
{
    int64_t size = range->file->node.binding.status.st_size;
    int64_t asked = (int64_t)scatter_size(call->parts, call->part_count);
    int64_t start = moves ? KERNEL(lseek, call->fd, 0, SEEK_CUR) : call->offset;
    if (!asked || call->flags || start < 0 || start > INT64_MAX - asked) {
        range->outcome = BYPASS_ARGUMENTS;
        return READ_BYPASSED;
    }
    if (start >= size) {
        return 0;
    }
    int64_t claimed = asked < size - start ? asked : size - start;
    int64_t end = moves ? KERNEL(lseek, call->fd, claimed, SEEK_CUR) : start + claimed;
    range->at = (uint64_t)start;
    range->end = (uint64_t)end;
    if (end != start + claimed) {
        range->outcome = BYPASS_BUSY; /* another thread or process moves the offset too */
    } else if (deliver(range)) {
        return claimed;
    }
    if (moves && end >= 0) {
        KERNEL(lseek, call->fd, -claimed, SEEK_CUR);
    }
    return READ_BYPASSED;
}

static ssize_t read_copy(const struct read_call *call, struct memo_function *function)
{
    bool entered = open_file_enter(call->fd);
    memo_count(function, open_file_is_copy(call->fd) ? OUTCOME_HIT : BYPASS_RECENTLY_CHANGED);
    ssize_t result = call->real(call);
    if (entered) {
        open_file_leave(call->fd);
    }
    return result;
}

ssize_t reads_stable(const struct read_call *call, bool moves)
{
    struct memo_function *function = stable_function(call->function);
    if (forks_memory_is_borrowed()) {
        return READ_BYPASSED;
    }
    if (open_file_is_copy(call->fd)) {
        return read_copy(call, function);
    }
    pthread_testcancel();
    struct range range = {
        open_file_current(call->fd), call->fd, {call->parts, 0}, .outcome = entries_usable()};
    if (!range.file) {
        range.outcome = BYPASS_RECENTLY_CHANGED;
    }
    /* A small file that is no copy was fetched by this descriptor, so the read saves nothing. */
    if (range.outcome == OUTCOME_HIT && range.file->node.binding.status.st_size <= COPY_SIZE_MAX) {
        range.outcome = OUTCOME_MISS;
    }
    ssize_t result =
        range.outcome < BYPASS_FIRST ? read_real_file(call, moves, &range) : READ_BYPASSED;
    memo_count(function, range.outcome);
    event_told();
    return result;
}
