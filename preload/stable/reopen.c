/* Decides whether a copy's path still leads to its file, and opens that. */
#include "stable/reopen.h"

#include "runtime/real.h"
#include "runtime/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/single_threaded.h>
#include <unistd.h>

enum likeness {
    ANOTHER_FILE,
    SAME_IF_BYTES_ARE, /* it may have grown */
    SAME_FILE,
};

/* Of any name in the path. */
static struct last_change last_renaming(const struct open_file *file)
{
    struct last_change latest = {0};
    uint64_t by_path = 0;
    for (const char *rest = file->path; *(rest += strspn(rest, "/"));) {
        size_t length = strcspn(rest, "/");
        by_path = hash_of_name(by_path, rest, length);
        struct last_change change =
            invalidation_last(trust.counters, dependency_of(DEPENDS_ON_NAME, by_path));
        latest.tick = change.tick > latest.tick ? change.tick : latest.tick;
        latest.is_certain |= change.is_certain && change.tick > file->node.binding.checked;
        rest += length;
    }
    return latest;
}

/*
 * A new file may have got the old one's inode number, and FUSE may have renumbered the old one. A
 * file handle settles it. Without one, only a change of name that is beyond doubt counts.
 */
static enum likeness likeness_of(const struct open_file *file, const struct status *now)
{
    const struct binding *binding = &file->node.binding;
    struct status then = status_of_stat(&binding->status);
    bool has_same_number = now->stamps.inode == then.stamps.inode;
    if ((now->mode ^ then.mode) & S_IFMT || (!has_same_number && !node_is_foreign(&file->node))) {
        return ANOTHER_FILE;
    }
    uint64_t handle = file->contents.handle ? contents_handle_of(AT_FDCWD, file->path) : 0;
    if (handle) {
        return handle == file->contents.handle ? SAME_FILE : ANOTHER_FILE;
    }
    struct last_change own = binding_last_change(binding, trust.counters, DEPENDS_ON_NAME);
    struct last_change above = has_same_number ? (struct last_change){0} : last_renaming(file);
    then.stamps.device = now->stamps.device; /* a remount may have come between */
    if (own.is_certain || above.is_certain) {
        return statuses_look_alike(now, &then) ? SAME_IF_BYTES_ARE : ANOTHER_FILE;
    }
    bool is_in_doubt = own.tick > binding->checked || above.tick > binding->checked ||
                       !binding_is_fresh(binding, &trust, trust_now());
    return is_in_doubt && !has_same_number ? SAME_IF_BYTES_ARE : SAME_FILE;
}

static bool have_same_bytes(int copy, long real)
{
    struct scratch scratch;
    size_t half = scratch_size() / 2;
    long size = 1;
    if (!scratch_begin(&scratch)) {
        return false;
    }
    for (long at = 0; size > 0; at += size) {
        char *other = scratch.bytes + half;
        size = KERNEL(pread64, copy, scratch.bytes, half, at);
        if (size > 0 && (KERNEL(pread64, real, other, size, at) != size ||
                         memcmp(scratch.bytes, other, (size_t)size) != 0)) {
            size = -1;
        }
    }
    scratch_end(&scratch);
    return size == 0;
}

long reopen_path(const char *path, int flags)
{
    struct rlimit limit = {0};
    long fd = KERNEL(openat, AT_FDCWD, path, flags | O_CLOEXEC);
    if (fd == -EMFILE && __libc_single_threaded &&
        KERNEL(prlimit64, 0, RLIMIT_NOFILE, NULL, &limit) == 0) {
        struct rlimit raised = {limit.rlim_cur + 1, limit.rlim_max};
        if (KERNEL(prlimit64, 0, RLIMIT_NOFILE, &raised, NULL) == 0) {
            fd = KERNEL(openat, AT_FDCWD, path, flags | O_CLOEXEC);
            KERNEL(prlimit64, 0, RLIMIT_NOFILE, &limit, NULL);
        }
    }
    return fd;
}

long reopen_original(const struct open_file *file, int copy)
{
    struct status now;
    if (!status_cached(AT_FDCWD, file->path, AT_SYMLINK_NOFOLLOW, &now)) {
        /* A failure that may pass decides nothing. */
        long error = KERNEL(faccessat, AT_FDCWD, file->path, F_OK);
        return error == -ENOTDIR || error == -ELOOP ? -ENOENT : error ? error : -EIO;
    }
    enum likeness likeness = likeness_of(file, &now);
    long real = likeness == ANOTHER_FILE ? -ENOENT : reopen_path(file->path, file->flags);
    if (real >= 0 && likeness == SAME_IF_BYTES_ARE && !have_same_bytes(copy, real)) {
        KERNEL(close, real);
        return -ENOENT;
    }
    return real;
}
