/* Decides whether a copy's path still leads to its file, and opens that. */
#include "stable/reopen.h"

#include "runtime/real.h"
#include "stable/walk.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/resource.h>

static uint64_t route_of(const char *path)
{
    uint64_t by_path = 0;
    uint64_t route = route_past(1, by_path);
    while (*(path += strspn(path, "/"))) {
        size_t length = strcspn(path, "/");
        by_path = subject_within(by_path, path, length);
        route = route_past(route, by_path);
        path += length;
    }
    return route;
}

enum likeness {
    ANOTHER_FILE,
    SAME_STATUS, /* only the bytes can tell */
    SAME_FILE,
};

/* A new file may have got the old one's inode number, and FUSE may have renumbered the old one. */
static enum likeness what_is_at_its_path(const struct open_file *file)
{
    const struct node *node = &file->node;
    struct status now;
    struct status then = status_of_stat(&node->entry.status);
    if (!status_cached(AT_FDCWD, file->path, AT_SYMLINK_NOFOLLOW, &now) ||
        (now.mode & S_IFMT) != (then.mode & S_IFMT) || !walk_node_is(node, &now)) {
        return ANOTHER_FILE;
    }
    if (node_binding(node) == node->binding &&
        (now.identity == then.identity || route_of(file->path) == node->route)) {
        return SAME_FILE;
    }
    if (!statuses_look_alike(&now, &then)) {
        return ANOTHER_FILE;
    }
    return S_ISDIR(now.mode) ? SAME_FILE : SAME_STATUS;
}

static bool have_same_bytes(int copy, long real)
{
    char bytes[2][512];
    for (long at = 0;; at += (long)sizeof *bytes) {
        long size = KERNEL(pread64, copy, bytes[0], sizeof *bytes, at);
        if (size <= 0) {
            return size == 0;
        }
        if (KERNEL(pread64, real, bytes[1], size, at) != size ||
            memcmp(bytes[0], bytes[1], (size_t)size) != 0) {
            return false;
        }
    }
}

long reopen_path(const char *path, int flags)
{
    struct rlimit limit = {0};
    long fd = KERNEL(openat, AT_FDCWD, path, flags | O_CLOEXEC);
    if (fd == -EMFILE && KERNEL(prlimit64, 0, RLIMIT_NOFILE, NULL, &limit) == 0) {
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
    enum likeness likeness = what_is_at_its_path(file);
    long real = likeness == ANOTHER_FILE ? -ENOENT : reopen_path(file->path, file->flags);
    if (real >= 0 && likeness == SAME_STATUS && !have_same_bytes(copy, real)) {
        KERNEL(close, real);
        return -ENOENT;
    }
    return real;
}
