/* Answers an open with "no such file" or with a copy, and stores what a real one finds. */
#include "opens/opening.h"

#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/scratch.h"
#include "stable/kept_copies.h"
#include "stable/memory_file.h"
#include "stable/open_files.h"
#include "watch/descriptors.h"
#include "watch/stdio_hooks.h"

#include <fcntl.h>

enum {
    USUAL_FLAGS = O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_LARGEFILE,
};

/* By whether the file is on a server. A copy is dearer than the real call on a local disk. */
static struct admission copy_accounts[2] = {ADMISSION_SHAREABLE(4000, 30000, 700, 5000, 600),
                                            ADMISSION_SHAREABLE(300000, 30000, 700, 5000, 600)};
static struct admission missing_accounts[2] = {ADMISSION_SHAREABLE(1500, 1000, 700, 300, 600),
                                               ADMISSION_SHAREABLE(100000, 1000, 700, 300, 600)};

int opening_error(const struct lookup *lookup)
{
    return KERNEL(openat, -1, "-", O_RDONLY) == -EMFILE ? EMFILE : lookup->error;
}

bool opening_agrees(const struct lookup *lookup, bool opened)
{
    if (opened) {
        return !lookup->error;
    }
    return errno == lookup->error || (errno != ENOENT && errno != ENOTDIR && errno != EACCES);
}

static size_t size_of(const struct node *node)
{
    return (size_t)node->entry.status.st_size;
}

static bool is_small(const struct node *node)
{
    return size_of(node) <= COPY_SIZE_MAX;
}

static struct record_key blocks_key(const struct node *node)
{
    return record_key(RECORD_BLOCK, node, node->entry.state);
}

static bool recall_contents(const struct node *node, char *to)
{
    struct record_key key = record_key(RECORD_READABLE, node, node->entry.state);
    uint64_t size = 0;
    return record_get(&key, &size, sizeof size) && size == size_of(node) &&
           record_get_blocks(blocks_key(node), to, size);
}

static void probe(const struct opening *opening, char *room)
{
    ADMISSION_PROBE(opening->account)
    {
        long fd = KERNEL(openat, AT_FDCWD, opening->lookup.reached, O_RDONLY | O_CLOEXEC);
        if (fd >= 0) {
            KERNEL(read, fd, room, room ? size_of(&opening->lookup.node) : 0);
            KERNEL(close, fd);
        }
    }
}

/* `kept` is as for open_files_add. */
static int track_copy(const struct opening *opening, int fd, const struct status *kept)
{
    const struct lookup *lookup = &opening->lookup;
    descriptor_created(fd, HINT_PLAIN_READS | HINT_READ_ONLY);
    if (fd < 0 ||
        open_files_add(fd, OPEN_COPY, opening->flags, &lookup->node, lookup->reached, kept)) {
        return fd;
    }
    KERNEL(close, fd);
    return -1;
}

/* Returns a negative number if the table cannot give one. */
static int find_copy(struct opening *opening, char *room)
{
    const struct node *node = &opening->lookup.node;
    struct record_key key = blocks_key(node);
    bool close_on_exec = opening->flags & O_CLOEXEC;
    struct status kept;
    if (memo_should_verify()) {
        opening->verifies = recall_contents(node, room);
        return -1;
    }
    int fd = kept_copies_open(&key, size_of(node), close_on_exec, &kept);
    if (fd < 0 && !recall_contents(node, room)) {
        return -1;
    }
    if (fd == -ENOENT && kept_copies_add(&key, room, size_of(node))) {
        /* Left among the blocks, each entry would cost every new process a page fault. */
        record_put_entry(node);
        fd = kept_copies_open(&key, size_of(node), close_on_exec, &kept);
    }
    if (fd >= 0) {
        return track_copy(opening, fd, &kept);
    }
    fd = memory_file_make(opening->lookup.reached, room, size_of(node), close_on_exec);
    return track_copy(opening, fd, NULL);
}

static int open_copy(struct opening *opening)
{
    struct scratch scratch;
    if (!scratch_begin(&scratch)) {
        return OPEN_FOR_REAL;
    }
    int fd = find_copy(opening, scratch.bytes);
    if (fd >= 0) {
        admission_note_hits(opening->account, 1, (struct stopwatch){0});
        probe(opening, scratch.bytes);
    }
    scratch_end(&scratch);
    return fd >= 0 ? fd : OPEN_FOR_REAL;
}

static int open_missing(struct opening *opening)
{
    struct lookup *lookup = &opening->lookup;
    opening->account = &missing_accounts[node_is_remote(&lookup->node)];
    opening->verifies = lookup->outcome == OUTCOME_HIT && memo_should_verify();
    if (opening->verifies) {
        return OPEN_FOR_REAL;
    }
    if (lookup->outcome == OUTCOME_HIT) {
        admission_note_hits(opening->account, 1, (struct stopwatch){0});
        if (lookup->error == ENOENT) {
            probe(opening, NULL);
        }
    } else {
        admission_stop(opening->account, COST_REAL, opening->stopwatch);
    }
    memo_count(opening->function, lookup->outcome);
    errno = opening_error(lookup);
    return -1;
}

static int open_existing(struct opening *opening)
{
    struct lookup *lookup = &opening->lookup;
    const struct node *node = &lookup->node;
    opening->account = &copy_accounts[node_is_remote(node)];
    if (!S_ISREG(node->entry.status.st_mode)) {
        lookup_note(lookup, BYPASS_NOT_A_FILE);
    } else if (opening->flags & ~USUAL_FLAGS || !stdio_is_hooked || !open_files_may_copy(node)) {
        lookup_note(lookup, BYPASS_ARGUMENTS);
    } else if (settings.adapt && admission_saving(opening->account) <= 0) {
        lookup_note(lookup, BYPASS_UNPROFITABLE);
        opening->stopwatch = admission_start(opening->account, COST_REAL);
    } else if (lookup_status(lookup)) {
        opening->copies = is_small(node);
    }
    int fd = opening->copies ? open_copy(opening) : OPEN_FOR_REAL;
    if (fd >= 0) {
        memo_count(opening->function, lookup->outcome);
    }
    return fd;
}

int opening_begin(struct opening *opening, struct memo_function *function, int folder,
                  const char *path, int flags)
{
    struct lookup *lookup = &opening->lookup;
    opening->function = NULL;
    opening->stopwatch = admission_start(&copy_accounts[true], COST_REAL);
    if (!lookup_path(lookup, folder, path, !(flags & O_NOFOLLOW))) {
        return OPEN_FOR_REAL;
    }
    opening->function = function;
    opening->flags = flags;
    opening->copies = opening->verifies = false;
    if (flags & ~(USUAL_FLAGS | O_DIRECTORY | O_PATH | O_NOATIME)) {
        lookup_note(lookup, BYPASS_ARGUMENTS);
    }
    if (!lookup_is_good(lookup)) {
        return OPEN_FOR_REAL;
    }
    pthread_testcancel();
    return lookup->error ? open_missing(opening) : open_existing(opening);
}

/* It asks for a byte more, since on FUSE a file's size may be a guess. */
static bool read_whole(int fd, char *to, size_t size)
{
    return KERNEL(pread64, fd, to, size + (size < COPY_SIZE_MAX), 0) == (long)size;
}

static enum outcome store_contents(const struct node *node, int fd)
{
    struct scratch scratch;
    if (!scratch_begin(&scratch)) {
        return BYPASS_NO_MEMORY;
    }
    uint64_t size = size_of(node);
    struct record_key key = record_key(RECORD_READABLE, node, node->entry.state);
    enum outcome outcome = read_whole(fd, scratch.bytes, size)
                               ? record_put_blocks(blocks_key(node), scratch.bytes, size)
                               : BYPASS_FAILED;
    scratch_end(&scratch);
    return outcome == OUTCOME_MISS ? record_put(&key, &size, sizeof size) : outcome;
}

static bool contents_agree(const struct node *node, int fd)
{
    struct scratch scratch;
    struct stat status;
    if (KERNEL(fstat, fd, &status) < 0 || !scratch_begin(&scratch)) {
        return true;
    }
    size_t size = size_of(node);
    bool agree = statuses_agree(&status, &node->entry.status);
    if (agree && recall_contents(node, scratch.bytes)) {
        uint64_t remembered = digest(scratch.bytes, size, 0);
        agree = read_whole(fd, scratch.bytes, size) && digest(scratch.bytes, size, 0) == remembered;
    }
    scratch_end(&scratch);
    return agree;
}

/* A descriptor that is not tracked is read as if it lay outside. */
static enum outcome adopt(const struct opening *opening, int fd)
{
    const struct lookup *lookup = &opening->lookup;
    if (fd < 0 ||
        !open_files_add(fd, OPEN_REAL, opening->flags, &lookup->node, lookup->reached, NULL)) {
        if (fd >= 0 && settings.verify && !contents_agree(&lookup->node, fd)) {
            lookup_contradicted(lookup, opening->function);
        }
        return BYPASS_FAILED;
    }
    enum outcome outcome = opening->copies ? store_contents(&lookup->node, fd) : BYPASS_TOO_LARGE;
    if (outcome == BYPASS_FAILED) {
        open_files_forget(fd);
    }
    return outcome;
}

void opening_end(struct opening *opening, int fd)
{
    struct lookup *lookup = &opening->lookup;
    if (!opening->function) {
        return;
    }
    if (opening->verifies) {
        if (!opening_agrees(lookup, fd >= 0) || (fd >= 0 && !contents_agree(&lookup->node, fd))) {
            lookup_contradicted(lookup, opening->function);
        }
    } else if (lookup_is_good(lookup)) {
        lookup_note(lookup, adopt(opening, fd));
    }
    if (lookup->outcome == OUTCOME_MISS || lookup->outcome == BYPASS_UNPROFITABLE) {
        admission_stop(opening->account, COST_REAL, opening->stopwatch);
    }
    memo_count(opening->function, lookup->outcome);
}
