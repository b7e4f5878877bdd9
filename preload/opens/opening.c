/* Answers an open with "no such file" or with a copy, and stores what a real one finds. */
#include "opens/opening.h"

#include "cache/bounds.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/scratch.h"
#include "stable/memory_file.h"
#include "stable/open_files.h"
#include "stable/posts.h"
#include "stable/rehearsal.h"
#include "watch/descriptors.h"
#include "watch/stdio_hooks.h"

#include <fcntl.h>

enum {
    ONE_REQUEST = 32 << 10, /* so much comes with any first read, or at no further cost */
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

static bool is_small(const struct node *node)
{
    return node_size(node) <= SMALL_FILE_MAX;
}

static void probe(const struct opening *opening, size_t size)
{
    ADMISSION_PROBE(opening->account)
    {
        struct scratch scratch;
        long fd = KERNEL(openat, AT_FDCWD, opening->lookup.reached, O_RDONLY | O_CLOEXEC);
        if (fd >= 0 && scratch_begin(&scratch)) {
            KERNEL(read, fd, scratch.bytes, smaller(size, scratch_size()));
            scratch_end(&scratch);
        }
        if (fd >= 0) {
            KERNEL(close, fd);
        }
    }
}

/* `status` is as for open_files_add. */
static int track_copy(const struct opening *opening, int fd, const struct status *status)
{
    descriptor_created(fd, HINT_PLAIN_READS | HINT_READ_ONLY);
    if (fd < 0 || open_files_add(fd, OPEN_COPY, opening->flags, &opening->lookup,
                                 &opening->contents, status)) {
        return fd;
    }
    KERNEL(close, fd);
    return -1;
}

static int open_stored(const struct opening *opening, struct store *store)
{
    struct stat raw = {0};
    int fd = store_open(store, contents_key(&opening->contents), opening->flags & O_CLOEXEC, &raw);
    struct status status = status_of_stat(&raw);
    return track_copy(opening, fd, &status);
}

/* With no store, or to verify: a small file is put together in memory. */
static int open_assembled(struct opening *opening, bool verifies)
{
    const struct lookup *lookup = &opening->lookup;
    size_t size = node_size(&lookup->node);
    struct scratch scratch;
    if (!is_small(&lookup->node) || !scratch_begin(&scratch)) {
        return -1;
    }
    bool is_held = contents_read_whole(&opening->contents, scratch.bytes, size);
    int fd = is_held && !verifies ? memory_file_make(lookup->reached, scratch.bytes, size,
                                                     opening->flags & O_CLOEXEC)
                                  : -1;
    scratch_end(&scratch);
    opening->verifies = is_held && verifies;
    return track_copy(opening, fd, NULL);
}

static int open_copy(struct opening *opening)
{
    struct store *store = contents_home(&opening->contents);
    bool verifies = memo_should_verify();
    int fd = store && !verifies ? open_stored(opening, store) : open_assembled(opening, verifies);
    if (fd < 0) {
        return OPEN_FOR_REAL;
    }
    admission_note_hits(opening->account, 1, (struct stopwatch){0});
    probe(opening, node_size(&opening->lookup.node));
    return fd;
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
            probe(opening, 0);
        }
    } else {
        admission_stop(opening->account, COST_REAL, opening->stopwatch);
    }
    memo_count(opening->function, lookup->outcome);
    errno = opening_error(lookup);
    return -1;
}

static bool is_worth_caching(struct opening *opening)
{
    struct lookup *lookup = &opening->lookup;
    const struct node *node = &lookup->node;
    opening->account = &copy_accounts[node_is_remote(node)];
    if (!lookup->is_deferred && !S_ISREG(node->binding.status.st_mode)) {
        lookup_note(lookup, BYPASS_NOT_A_FILE);
    } else if (opening->flags & ~USUAL_FLAGS || !stdio_is_hooked || !open_files_may_copy(node)) {
        lookup_note(lookup, BYPASS_ARGUMENTS);
    } else if (settings.adapt && admission_saving(opening->account) <= 0) {
        lookup_note(lookup, BYPASS_UNPROFITABLE);
        opening->stopwatch = admission_start(opening->account, COST_REAL);
    }
    return lookup_is_good(lookup);
}

/* A binding is confirmed only where held bytes would otherwise be served on its word. */
static bool may_copy(struct opening *opening)
{
    struct lookup *lookup = &opening->lookup;
    const struct node *node = &lookup->node;
    if (lookup->is_deferred || !lookup_status(lookup) || !open_files_have_room() ||
        !contents_find(node, &opening->contents)) {
        return false;
    }
    return node->binding.is_confirmed ||
           (lookup_confirm(lookup) && contents_find(node, &opening->contents));
}

static int open_existing(struct opening *opening)
{
    int fd = is_worth_caching(opening) && may_copy(opening) ? open_copy(opening) : OPEN_FOR_REAL;
    if (fd >= 0) {
        memo_count(opening->function, opening->lookup.outcome);
    }
    return fd;
}

__attribute__((noinline)) static void rehearse(struct opening *opening, int fd)
{
    struct lookup *lookup = &opening->lookup;
    if (!lookup_path(lookup, lookup->folder, lookup->path, !(opening->flags & O_NOFOLLOW)) ||
        !lookup_is_good(lookup)) {
        return;
    }
    if (lookup->error && lookup->outcome == OUTCOME_HIT) {
        rehearsal_note_hit(lookup, FILE_OPEN,
                           admission_expected(&missing_accounts[true], COST_HIT));
    } else if (fd >= 0 && !lookup->error && is_worth_caching(opening) && lookup_status(lookup)) {
        bool is_hit = contents_find(&lookup->node, &opening->contents) &&
                      (is_small(&lookup->node) || rehearsal_is_whole(lookup));
        contents_note_opened(&lookup->node, fd);
        rehearsal_note_open(lookup, FILE_OPEN, fd, is_hit);
        if (is_hit) {
            rehearsal_note_hit(lookup, FILE_OPEN, admission_expected(opening->account, COST_HIT));
        }
    }
}

int opening_begin(struct opening *opening, struct memo_function *function, int folder,
                  const char *path, int flags)
{
    struct lookup *lookup = &opening->lookup;
    opening->function = NULL;
    if (profiling_is_on()) {
        lookup->folder = folder;
        lookup->path = path;
        opening->flags = flags;
        opening->profiled = profiling_begin();
        return OPEN_FOR_REAL;
    }
    opening->stopwatch = admission_start(&copy_accounts[true], COST_REAL);
    if (!lookup_in_mode(lookup, folder, path, !(flags & O_NOFOLLOW),
                        flags & ~USUAL_FLAGS ? LOOKUP_WHOLE : LOOKUP_FOR_OPEN)) {
        return OPEN_FOR_REAL;
    }
    opening->function = function;
    opening->flags = flags;
    opening->verifies = false;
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
    return KERNEL(pread64, fd, to, size + (size < SMALL_FILE_MAX), 0) == (long)size;
}

static enum outcome fetch_whole(const struct opening *opening, int fd)
{
    struct scratch scratch;
    if (!scratch_begin(&scratch)) {
        return BYPASS_NO_MEMORY;
    }
    const struct contents *contents = &opening->contents;
    size_t size = node_size(&opening->lookup.node);
    struct store_original original = {contents_key(contents), size, opening->lookup.reached};
    enum outcome outcome = OUTCOME_MISS;
    if (!size || !contents_read_whole(contents, scratch.bytes, size)) {
        outcome = !size || read_whole(fd, scratch.bytes, size)
                      ? contents_add(contents, &original, scratch.bytes, size, 0)
                      : BYPASS_FAILED;
    }
    scratch_end(&scratch);
    return outcome;
}

static bool contents_agree(const struct opening *opening, int fd)
{
    const struct node *node = &opening->lookup.node;
    struct scratch scratch;
    struct stat status;
    if (KERNEL(fstat, fd, &status) < 0 || !scratch_begin(&scratch)) {
        return true;
    }
    size_t size = node_size(node);
    bool agree = statuses_agree(&status, &node->binding.status);
    if (agree && is_small(node) && contents_read_whole(&opening->contents, scratch.bytes, size)) {
        uint64_t remembered = digest(scratch.bytes, size, 0);
        agree = read_whole(fd, scratch.bytes, size) && digest(scratch.bytes, size, 0) == remembered;
    }
    scratch_end(&scratch);
    return agree;
}

/*
 * A file is stored as it is read. A small one that is opened again is fetched whole, so that it can
 * be copied. A descriptor that is not tracked is read as if it lay outside.
 */
static void adopt(struct opening *opening, int fd)
{
    struct lookup *lookup = &opening->lookup;
    const struct node *node = &lookup->node;
    struct status status;
    if (!lookup_opened(lookup, fd, &status)) {
        return;
    }
    /* Nothing would show later that a size of 0 was a guess. */
    if (!node_size(node) && !read_whole(fd, &(char){0}, 0)) {
        lookup_note(lookup, BYPASS_FAILED);
        return;
    }
    bool is_repeat = contents_were_opened(&node->binding);
    opening->contents = contents_note_opened(node, fd);
    struct store *store = contents_home(&opening->contents);
    size_t size = node_size(node);
    lookup_note(lookup, store || is_small(node) ? OUTCOME_MISS : BYPASS_TOO_LARGE);
    bool is_wanted_whole = size <= (is_repeat ? SMALL_FILE_MAX : ONE_REQUEST) &&
                           (!store || store_has_room(store, size));
    if (is_wanted_whole && open_files_have_room()) {
        lookup_note(lookup, fetch_whole(opening, fd));
    }
    /* Contents that do not last are those that the kernel holds already. */
    if (lookup->outcome != BYPASS_FAILED && (opening->contents.lasts || is_small(node))) {
        open_files_add(fd, OPEN_REAL, opening->flags, lookup, &opening->contents, &status);
    }
}

static void learn_from_failure(struct lookup *lookup)
{
    if (lookup->is_deferred && errno == ENOENT) {
        lookup_again(lookup, LOOKUP_WHOLE);
        return;
    }
    if (!lookup->is_deferred && (!opening_agrees(lookup, false) || errno == ESTALE)) {
        lookup_again(lookup, LOOKUP_DISTRUST);
    }
    lookup_note(lookup, BYPASS_FAILED);
}

void opening_end(struct opening *opening, int fd)
{
    struct lookup *lookup = &opening->lookup;
    if (!opening->function) {
        if (profiling_is_on() && profiling_stop(&opening->profiled)) {
            if (fd >= 0 || errno != EFAULT) {
                rehearse(opening, fd);
            }
            profiling_end(&opening->profiled, &profile->file_time);
        }
        return;
    }
    if (opening->verifies) {
        if (!opening_agrees(lookup, fd >= 0) || (fd >= 0 && !contents_agree(opening, fd))) {
            lookup_mismatch(lookup, opening->function);
        }
    } else if (lookup_is_good(lookup)) {
        struct server_calls *calls = posts_begin_call(&lookup->node.binding);
        fd >= 0 ? adopt(opening, fd) : learn_from_failure(lookup);
        posts_end_call(calls);
    }
    if (lookup->outcome == OUTCOME_MISS || lookup->outcome == BYPASS_UNPROFITABLE) {
        admission_stop(opening->account, COST_REAL, opening->stopwatch);
    }
    memo_count(opening->function, lookup->outcome);
}
