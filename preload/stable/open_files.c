/* The table of stable descriptors, and the way from a copy back to the real file. */
#include "stable/open_files.h"

#include "cache/bounds.h"
#include "runtime/clock.h"
#include "runtime/forks.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/real_path.h"
#include "runtime/scratch.h"
#include "runtime/signal_mask.h"
#include "stable/memory_file.h"
#include "stable/posts.h"
#include "stable/reopen.h"
#include "stable/write_behind.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/single_threaded.h>
#include <unistd.h>

enum {
    SPARE_DESCRIPTORS = 32,
    NAP = 100000,   /* nanoseconds */
    NAPS_MAX = 2000 /* for a user that may have been cancelled, or be the call that we interrupt */
};

HOT _Atomic unsigned open_files_end;
LARGE _Atomic uint8_t open_file_kinds[OPEN_FILES_MAX];
HOT _Atomic unsigned open_files_crowded_from = UINT_MAX;
static atomic_bool is_crowded;
static _Atomic(void *) table;
static _Atomic uint64_t locked; /* a filter of the files on which it has tried a POSIX lock */

static struct open_file *file_at(int fd)
{
    return (struct open_file *)table + fd;
}

/* Whoever restores has signals blocked and cannot be cancelled, so the wait ends. */
static uint8_t settled_kind(int fd)
{
    uint8_t kind;
    while ((kind = open_file_kinds[fd]) == OPEN_RESTORING) {
        clock_nap(NAP);
    }
    return kind;
}

static bool claim(int fd, enum open_kind from, enum open_kind to)
{
    while (settled_kind(fd) == from) {
        if (atomic_compare_exchange_weak(&open_file_kinds[fd], &(uint8_t){(uint8_t)from}, to)) {
            return true;
        }
    }
    return false;
}

static uint64_t lock_bit(uint64_t identity)
{
    return UINT64_C(1) << (identity >> 1) % 64;
}

bool open_files_may_copy(const struct node *node)
{
    return !(locked & (lock_bit(binding_identity(&node->binding)) |
                       (node_is_foreign(node) ? lock_bit(node->binding.by_path) : 0)));
}

void open_files_expect_writers(int fd)
{
    open_files_restore(fd);
    if (open_file_kind(fd) == OPEN_REAL) {
        file_at(fd)->was_locked = true;
    }
}

void open_files_note_lock(int fd)
{
    struct status found;
    char path[STABLE_PATH_MAX];
    open_files_expect_writers(fd);
    if (status_cached(fd, "", 0, &found) && device_is_stable(found.stamps.device)) {
        locked |= lock_bit(found.identity);
        if (major(found.stamps.device) == 0 && real_path_of(fd, "", 0, path, sizeof path)) {
            locked |= lock_bit(hash_of_path(path));
        }
        open_files_restore_all();
    }
}

/* The lowest free number is taken first, so the one at the mark is open while few are left. */
bool open_files_have_room(void)
{
    if (open_files_crowded_from == UINT_MAX) {
        struct rlimit limit = {0};
        KERNEL(prlimit64, 0, RLIMIT_NOFILE, NULL, &limit);
        uint64_t count = smaller(limit.rlim_cur, INT_MAX);
        open_files_crowded_from = (unsigned)(count - smaller(count, SPARE_DESCRIPTORS));
        is_crowded = true;
    }
    if (is_crowded && open_files_crowded_from > STDERR_FILENO &&
        KERNEL(fcntl, open_files_crowded_from, F_GETFD) < 0) {
        is_crowded = false;
    }
    return !is_crowded;
}

void open_files_make_room(void)
{
    if (!forks_memory_is_borrowed() && !atomic_exchange(&is_crowded, true)) {
        open_files_restore_all();
    }
}

void open_files_forget_limit(void)
{
    open_files_restore_all();
    open_files_crowded_from = UINT_MAX;
}

bool open_files_add(int fd, enum open_kind kind, int flags, const struct lookup *lookup,
                    const struct contents *contents, const struct status *status)
{
    struct status own;
    if (fd >= OPEN_FILES_MAX || !lazy_pages(&table, OPEN_FILES_MAX * sizeof(struct open_file)) ||
        (kind == OPEN_COPY && is_crowded) || !(status || status_cached(fd, "", 0, &own))) {
        return false;
    }
    struct open_file *file = file_at(fd);
    file->users = 0;
    file->flags = flags;
    file->identity = status ? status->identity : own.identity;
    file->kept = status && kind == OPEN_COPY ? file->identity : 0;
    file->is_outdated = file->was_locked = false;
    file->contents = *contents;
    file->node = lookup->node;
    memcpy(file->path, lookup->reached, lookup->length + 1);
    ATOMIC_RAISE(open_files_end, (unsigned)fd + 1)
    open_file_kinds[fd] = (uint8_t)kind;
    return true;
}

/* Past libc it may have been closed, and its number used again. */
static bool is_still_open(int fd)
{
    struct status found;
    return status_cached(fd, "", 0, &found) &&
           (found.identity == file_at(fd)->identity || found.identity == file_at(fd)->kept);
}

/* Moves `other` to the copy's number and offset. */
static bool replace(int fd, long other)
{
    if (other < 0) {
        return false;
    }
    for (int naps = 0; file_at(fd)->users > 0 && naps < NAPS_MAX; naps++) {
        clock_nap(NAP);
    }
    long offset = KERNEL(lseek, fd, 0, SEEK_CUR);
    if (offset > 0) {
        KERNEL(lseek, other, offset, SEEK_SET);
    }
    long placed = KERNEL(dup3, other, fd, KERNEL(fcntl, fd, F_GETFD) & FD_CLOEXEC ? O_CLOEXEC : 0);
    KERNEL(close, other);
    return placed >= 0;
}

/* For one that is claimed. Returns false if it is still the copy that other members open. */
static bool make_private(int fd)
{
    struct open_file *file = file_at(fd);
    size_t size = (size_t)file->node.binding.status.st_size;
    struct scratch scratch;
    struct status own;
    if (file->identity != file->kept || size > SMALL_FILE_MAX || !scratch_begin(&scratch)) {
        return file->identity != file->kept;
    }
    int copy = KERNEL(pread64, fd, scratch.bytes, size, 0) == (long)size
                   ? memory_file_make(file->path, scratch.bytes, size, true)
                   : -1;
    scratch_end(&scratch);
    file->identity = copy >= 0 && status_cached(copy, "", 0, &own) ? own.identity : file->kept;
    file->identity = replace(fd, copy) ? file->identity : file->kept;
    return file->identity != file->kept;
}

void open_files_make_private(int fd)
{
    if (file_at(fd)->identity == file_at(fd)->kept && !forks_memory_is_borrowed()) {
        uint64_t mask = signals_block();
        if (claim(fd, OPEN_COPY, OPEN_RESTORING)) {
            make_private(fd);
            open_file_kinds[fd] = OPEN_COPY;
        }
        signals_restore(mask);
    }
}

/*
 * An orphan has to answer for itself, to its duplicates too. So it gets the file's mode and times,
 * and is opened anew for reading alone, without which no shared mapping is allowed before
 * Linux 6.7.
 */
static void disguise(int fd)
{
    const struct open_file *file = file_at(fd);
    const struct stat *status = &file->node.binding.status;
    replace(fd, reopen_path(descriptor_link(fd).path, file->flags & O_NONBLOCK));
    KERNEL(fchmod, fd, status->st_mode & ACCESSPERMS);
    KERNEL(utimensat, fd, NULL, ((struct timespec[]){status->st_atim, status->st_mtim}), 0);
}

/* Returns what the descriptor is afterwards. */
static enum open_kind put_real_file(int fd)
{
    if (!is_still_open(fd)) {
        return OPEN_UNKNOWN;
    }
    long real = reopen_original(file_at(fd), fd);
    struct open_file *file = file_at(fd);
    if (real == -ENOENT || real == -EACCES) {
        if (make_private(fd)) {
            disguise(fd);
        }
        return OPEN_ORPHAN;
    }
    struct status now;
    struct status then = status_of_stat(&file->node.binding.status);
    if (!replace(fd, real)) {
        return OPEN_COPY;
    }
    /* If it is as it was, its bytes still come from the cache. */
    if (!S_ISREG(then.mode) || !status_cached(fd, "", 0, &now) ||
        !statuses_look_alike(&now, &then)) {
        return OPEN_UNKNOWN;
    }
    file->identity = now.identity;
    file->kept = 0;
    return file->is_outdated ? OPEN_UNKNOWN : OPEN_REAL;
}

void open_files_restore_range(unsigned first, unsigned last, bool only_inheritable)
{
    for (int fd = (int)first; first < open_files_end && first <= last; fd = (int)++first) {
        if (open_file_kinds[fd] != OPEN_COPY && open_file_kinds[fd] != OPEN_RESTORING) {
            continue;
        }
        if (forks_memory_is_borrowed() ||
            (only_inheritable && KERNEL(fcntl, fd, F_GETFD) & FD_CLOEXEC)) {
            continue;
        }
        uint64_t mask = signals_block();
        if (claim(fd, OPEN_COPY, OPEN_RESTORING)) {
            open_file_kinds[fd] = (uint8_t)put_real_file(fd);
        }
        signals_restore(mask);
    }
}

void open_files_forget_range(unsigned first, unsigned last)
{
    for (int fd = (int)first; first < open_files_end && first <= last; fd = (int)++first) {
        if (open_file_kinds[fd] == OPEN_REAL) {
            write_behind_flush(&file_at(fd)->contents);
            posts_note_closed(file_at(fd));
        }
        while (open_file_kinds[fd] && !forks_memory_is_borrowed() &&
               !claim(fd, (enum open_kind)settled_kind(fd), OPEN_UNKNOWN)) {
        }
    }
}

void open_files_restore_named(const char *path)
{
    if (open_files_any() && path[0] == '/' && (path[1] == 'p' || path[1] == 'd') &&
        (strncmp(path, "/proc/", 6) == 0 || strncmp(path, "/dev/", 5) == 0) &&
        (strstr(path, "/fd") || strstr(path, "/dev/std"))) {
        open_files_restore_all();
    }
}

__attribute__((noinline)) bool open_file_passes_check(struct open_file *file)
{
    struct lookup lookup;
    struct binding *binding = &file->node.binding;
    if (binding_last_change(binding, trust.counters, DEPENDS_ON_STATE).is_certain ||
        !lookup_path(&lookup, AT_FDCWD, file->path, false) || !lookup_is_good(&lookup) ||
        lookup.error || !lookup_confirm(&lookup) ||
        !versions_equal(lookup.node.binding.version, binding->version)) {
        return false;
    }
    RACY_STORE(binding->checked_at, lookup.node.binding.checked_at);
    RACY_STORE(binding->checked, lookup.node.binding.checked);
    return true;
}

static bool is_unchanged_on_server(int fd, struct open_file *file)
{
    struct full_status now;
    file->was_locked = false;
    return file->node.binding.is_settled &&
           status_in_full(fd, "", AT_STATX_FORCE_SYNC, &now) == 0 &&
           binding_has_stamps(&file->node.binding, &now.raw);
}

/* Doubt costs a check, and only what that finds ends the use of the cache. */
static bool is_stale(int fd)
{
    struct open_file *file = file_at(fd);
    if (!file->is_outdated && ((file->was_locked && !is_unchanged_on_server(fd, file)) ||
                               (!node_is_current(&file->node) && !open_file_passes_check(file)))) {
        file->is_outdated = true;
    }
    return file->is_outdated;
}

const struct open_file *open_file_current(int fd)
{
    if (!open_file_kind(fd)) {
        return NULL;
    }
    if (is_stale(fd)) {
        open_files_restore(fd);
        if (open_file_kinds[fd] == OPEN_REAL) {
            return NULL;
        }
    }
    return settled_kind(fd) && is_still_open(fd) ? file_at(fd) : NULL;
}

bool open_file_status(int fd, struct stat *status)
{
    const struct open_file *file = status ? open_file_current(fd) : NULL;
    if (file) {
        *status = file->node.binding.status;
    }
    return file != NULL;
}

int open_file_flags(int fd, int flags)
{
    const struct open_file *file = flags >= 0 ? open_file_current(fd) : NULL;
    if (!file) {
        return flags < 0 ? flags : (int)KERNEL(fcntl, fd, F_GETFL); /* it was restored just now */
    }
    return (flags & ~O_ACCMODE) | (file->flags & (O_NOFOLLOW | O_NONBLOCK));
}

bool open_file_enter(int fd)
{
    struct open_file *file = file_at(fd);
    if (is_stale(fd)) {
        open_files_restore(fd);
    }
    while (!__libc_single_threaded && settled_kind(fd) == OPEN_COPY) {
        file->users++;
        if (open_file_kinds[fd] == OPEN_COPY) {
            return true;
        }
        file->users--;
    }
    return false;
}

void open_file_leave(int fd)
{
    file_at(fd)->users--;
}

/* Another thread was restoring it. is_still_open tells how far that had come. */
static void enter_child(void)
{
    for (unsigned fd = 0; fd < open_files_end; fd++) {
        if (open_file_kinds[fd] == OPEN_RESTORING) {
            file_at((int)fd)->users = 0;
            open_file_kinds[fd] = OPEN_COPY;
        }
    }
}

MODULE(open_files) = {.enter_child = enter_child};
