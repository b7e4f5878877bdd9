/* Reads of a descriptor that was opened in a stable folder. No clock or barrier concerns them. */
#include "admission/admission.h"
#include "admission/doorkeeper.h"
#include "cache/bounds.h"
#include "cache/geometry.h"
#include "cache/pages.h"
#include "cache/shared/share.h"
#include "reads/reads.h"
#include "reads/scatter.h"
#include "runtime/real.h"
#include "runtime/scratch.h"
#include "stable/posts.h"
#include "stable/rehearsal.h"
#include "stable/write_behind.h"
#include "watch/events.h"

#include <unistd.h>

enum {
    FETCH_SIZE_MAX = 4 << 20,   /* no client asks its server for more at once */
    RECHECK_SIZE_MIN = 8 << 20, /* beside the time of such a file, one more request is nothing */
};

static struct admission account = ADMISSION(100000, 2000, 100, 1000, 600);

struct range {
    const struct open_file *file;
    int fd;
    struct scatter scatter;
    uint64_t at;
    uint64_t end;
    enum outcome outcome;
    struct store *store; /* or NULL */
    char *bytes;         /* a scratch buffer */
    char *fetch_buffer;  /* of FETCH_SIZE_MAX, mapped at first need */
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

/* Its few system calls would be dear for a small read that recurs, so such go to the table too. */
static bool take_block_from_store(struct range *range)
{
    uint64_t block = settings.table.entry_size;
    uint64_t start = range->at / block * block;
    size_t size = smaller(block, node_size(&range->file->node) - start);
    struct entry_key key = key_at(range, start);
    return doorkeeper_note(digest(&key, sizeof key, 0)) &&
           store_read(range->store, contents_key(&range->file->contents), range->bytes, size,
                      start) == size &&
           entry_put(key, range->bytes, size) == OUTCOME_MISS && take_from_table(range);
}

static bool take_from_store(struct range *range)
{
    size_t size = range->end - range->at;
    struct scatter after = range->scatter;
    char *direct = settings.verify ? NULL : scatter_place(&after, size);
    size = store_read(range->store, contents_key(&range->file->contents),
                      direct ? direct : range->bytes,
                      direct ? size : smaller(size, scratch_size() / 2), range->at);
    if (!size || (!direct && memo_should_verify() && !is_verified(range, size))) {
        return false;
    }
    direct ? (void)scatter_place(&range->scatter, size)
           : scatter_write(&range->scatter, range->bytes, size);
    range->at += size;
    return true;
}

static bool is_known_missing(const struct range *range)
{
    return write_behind_knows_missing(&range->file->contents, range->at, range->end);
}

static bool take_held(struct range *range)
{
    if (!range->store) {
        return take_from_table(range);
    }
    if (is_known_missing(range)) {
        return false;
    }
    bool is_small = range->end - range->at <= settings.table.entry_size;
    return (is_small && (take_from_table(range) || take_block_from_store(range))) ||
           take_from_store(range);
}

/* Through a buffer of our own: the caller's may be changed by another thread before we store it. */
static char *fetch_buffer_for(struct range *range, uint64_t *size)
{
    if (*size >= scratch_size() && range->store && !range->fetch_buffer) {
        range->fetch_buffer = pages_map(FETCH_SIZE_MAX + 1);
    }
    *size = smaller(*size, range->fetch_buffer ? FETCH_SIZE_MAX : scratch_size());
    return range->fetch_buffer ? range->fetch_buffer : range->bytes;
}

/* A long read gives an outsider time to write, and the copy would be of no version at all. */
static bool is_torn(const struct range *range, uint64_t end)
{
    const struct open_file *file = range->file;
    if (!range->store || end != node_size(&file->node) || end < RECHECK_SIZE_MIN) {
        return false;
    }
    open_files_expect_writers(range->fd);
    if (open_file_current(range->fd)) {
        return false;
    }
    write_behind_flush(&file->contents);
    contents_drop(file->contents.version);
    return true;
}

static enum outcome keep(const struct range *range, const char *bytes, size_t size, uint64_t start)
{
    const struct open_file *file = range->file;
    struct store_original original = {contents_key(&file->contents), node_size(&file->node),
                                      file->path};
    struct entry_key key = key_at(range, start);
    unsigned blocks =
        (unsigned)((size + settings.table.entry_size - 1) / settings.table.entry_size);
    if (!node_is_current(&file->node) || is_torn(range, start + size)) {
        return BYPASS_RECENTLY_CHANGED;
    }
    return range->store || admits(range, &key, blocks)
               ? write_behind_add(&file->contents, &original, bytes, size, start)
               : BYPASS_ONE_PASS;
}

static bool take_from_kernel(struct range *range)
{
    uint64_t block = range->store ? STORE_BLOCK : settings.table.entry_size;
    uint64_t file_size = node_size(&range->file->node);
    uint64_t start = range->at / block * block;
    uint64_t size = smaller(geometry_round_up(range->end, block), file_size) - start;
    if (range->store && size > 2 * block && !is_known_missing(range)) {
        struct store_stretch stretch = store_stretch_at(
            range->store, contents_key(&range->file->contents), start + block, size - block);
        size = smaller(size, block + (stretch.held ? 0 : geometry_round_up(stretch.length, block)));
    }
    char *bytes = fetch_buffer_for(range, &size);
    /* At the end it asks for a byte more, since on FUSE a size may be a guess. */
    bool probes_end = start + size == file_size && (range->fetch_buffer || size < scratch_size());
    struct stopwatch stopwatch = admission_start(&account, COST_REAL);
    struct server_calls *calls = posts_begin_call(&range->file->node.binding);
    long got = KERNEL(pread64, range->fd, bytes, size + probes_end, start);
    posts_end_call(calls);
    admission_stop(&account, COST_REAL, stopwatch);
    if (got != (long)size) {
        range->outcome = BYPASS_FAILED;
        open_files_forget(range->fd);
        return false;
    }
    enum outcome outcome = keep(range, bytes, size, start);
    range->outcome = outcome > range->outcome ? outcome : range->outcome;
    uint64_t reached = smaller(start + size, range->end);
    scatter_write(&range->scatter, bytes + (range->at - start), reached - range->at);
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
    while (range->at < range->end && (take_held(range) || take_from_kernel(range))) {
    }
    if (range->fetch_buffer) {
        pages_unmap(range->fetch_buffer, FETCH_SIZE_MAX + 1);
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
    } else if ((range.store = contents_home(&range.file->contents)) && !open_files_have_room()) {
        range.outcome = BYPASS_BUSY;
    }
    /* A small file that is no copy was fetched by this descriptor, so the read saves nothing. */
    if (range.outcome == OUTCOME_HIT && range.file->node.binding.status.st_size <= SMALL_FILE_MAX) {
        range.outcome = OUTCOME_MISS;
    }
    ssize_t result =
        range.outcome < BYPASS_FIRST ? read_real_file(call, moves, &range) : READ_BYPASSED;
    memo_count(function, range.outcome);
    event_barrier();
    return result;
}

void reads_rehearse_stable(int fd, uint64_t offset, uint64_t size)
{
    rehearsal_note_read(fd, offset, size, admission_expected(&account, COST_HIT),
                        admission_expected(&account, COST_STORE));
}
