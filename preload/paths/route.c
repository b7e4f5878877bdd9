/* Resolves a path name by name. */
#include "paths/route.h"

#include "runtime/digest.h"
#include "runtime/filesystems.h"
#include "runtime/lazy.h"
#include "runtime/memo.h"
#include "runtime/notes.h"
#include "runtime/path_filter.h"
#include "runtime/real.h"
#include "runtime/real_path.h"
#include "runtime/scratch.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

enum {
    LINKS_MAX = 40, /* the kernel's limit */
};

enum node {
    NODE_ORDINARY,
    NODE_VIRTUAL,
    NODE_LINK,
    NODE_MISSING,
    NODE_NETWORKED, /* the walk stops there, since the next step could be a request */
    NODE_FAILED,
};

/* It fits a scratch buffer. */
struct walk {
    struct route_request *request;
    int links;
    char *end;                  /* of `reached` */
    char *rest;                 /* what is still to be followed, at the end of `pending` */
    char reached[2 * PATH_MAX]; /* "/." or ".", then names of which only the last can be a link */
    char spare[4 * PATH_MAX];
    char pending[(LINKS_MAX + 1) * PATH_MAX];
};

/* What walks have found, under a digest. Paths share their folders, so this saves most looks. */
LARGE _Atomic uint64_t route_notes[1024];

bool route_error_lasts(int error)
{
    return error == ENOENT || error == ENOTDIR || error == EACCES || error == ELOOP;
}

/* Any look at a removed folder on NFS turns the program's next ENOENT there into ESTALE. */
static bool starts_in_removed_folder(struct walk *walk)
{
    bool removed = false;
    if (walk->request->folder == AT_FDCWD) {
        return KERNEL(getcwd, walk->spare, PATH_MAX) == -ENOENT;
    }
    return real_path_of_descriptor(walk->request->folder, walk->spare, PATH_MAX, &removed) &&
           removed;
}

static enum node ask_kernel(struct walk *walk)
{
    /* To look up "." is to ask for permission, which may be a request. */
    const char *path = strcmp(walk->reached, ".") == 0    ? ""
                       : strcmp(walk->reached, "/.") == 0 ? "/"
                                                          : walk->reached;
    int folder = walk->request->folder;
    struct status status;
    if (!*path && starts_in_removed_folder(walk)) {
        return NODE_FAILED;
    }
    walk->request->system_calls++;
    int error = status_cached_error(folder, path, AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT, &status);
    if (error) {
        return route_error_lasts(error) ? NODE_MISSING : NODE_FAILED;
    }
    if (S_ISLNK(status.mode)) {
        return NODE_LINK;
    }
    struct mount_info mount = filesystem_of(folder, path, &status);
    if (mount.kind == FILESYSTEM_UNKNOWN) {
        return NODE_FAILED;
    }
    if (mount.is_networked) {
        return NODE_NETWORKED;
    }
    return mount.kind == FILESYSTEM_VIRTUAL ? NODE_VIRTUAL : NODE_ORDINARY;
}

/* At `reached`, as far as `end`. */
static enum node look(struct walk *walk, char *end)
{
    uint64_t name = digest(walk->reached, (size_t)(end - walk->reached), walk->request->version);
    unsigned node;
    if (!note_find(NOTE_FOR(route_notes, name), name, &node)) {
        char kept = *end;
        *end = '\0';
        node = ask_kernel(walk);
        *end = kept;
        if (node != NODE_FAILED) {
            note_keep(NOTE_FOR(route_notes, name), name, node);
        }
    }
    return (enum node)node;
}

/* Puts `text` before the rest, which then starts at `from` or at the root. */
static void prepend(struct walk *walk, const char *text, size_t length, char *from)
{
    walk->rest = memcpy(walk->rest - length, text, length);
    walk->end = text[0] == '/' ? stpcpy(walk->reached, "/.") : from;
    *walk->end = '\0';
}

static bool follow_link(struct walk *walk, char *parent)
{
    walk->request->system_calls++;
    long length = KERNEL(readlinkat, walk->request->folder, walk->reached, walk->spare, PATH_MAX);
    if (length > 0) {
        prepend(walk, walk->spare, (size_t)length, parent);
    }
    return length > 0;
}

/* Walks as far as the path leads. Returns the kind of file system in which it ends. */
static enum node advance(struct walk *walk)
{
    while (*(walk->rest += strspn(walk->rest, "/"))) {
        size_t length = strcspn(walk->rest, "/");
        char *parent = walk->end;
        bool is_at_start = parent <= walk->reached + strlen("/.");
        enum node start = is_at_start ? look(walk, parent) : NODE_ORDINARY;
        if (start >= NODE_NETWORKED) {
            return start;
        }
        walk->end = mempcpy(stpcpy(parent, "/"), walk->rest, length);
        *walk->end = '\0';
        walk->rest += length;
        enum node node = look(walk, walk->end);
        if (node == NODE_ORDINARY || node == NODE_VIRTUAL) {
            continue;
        }
        /* A link in /proc can lead to an ordinary file, and to another a moment later. */
        enum node around = node >= NODE_NETWORKED ? node : look(walk, parent);
        if (node != NODE_LINK || around != NODE_ORDINARY ||
            !(*walk->rest || walk->request->follows) || walk->links++ == LINKS_MAX) {
            return around;
        }
        if (!follow_link(walk, parent)) {
            return NODE_FAILED;
        }
    }
    return look(walk, walk->end);
}

/* Adds the names of `path` to the absolute path from `start` to `end`, in which "" is the root. */
static char *append_names(char *start, char *end, const char *path)
{
    while (*(path += strspn(path, "/"))) {
        size_t length = strcspn(path, "/");
        if (length == 2 && path[0] == '.' && path[1] == '.') {
            while (end > start && *--end != '/') {
            }
        } else if (length != 1 || path[0] != '.') {
            end = mempcpy(stpcpy(end, "/"), path, length);
        }
        path += length;
    }
    *end = '\0';
    return end;
}

/* Writes where a relative path starts, and returns its end. NULL if that has no name. */
static char *name_start(struct route_request *request, char *to)
{
    bool removed = false;
    size_t length = real_path_of_descriptor(request->folder, to, PATH_MAX, &removed);
    request->system_calls++;
    return length ? to + (length == 1 ? 0 : length) : NULL;
}

static bool is_admitted(struct walk *walk)
{
    char *end = walk->reached[0] == '/' ? walk->spare : name_start(walk->request, walk->spare);
    if (!end || strlen(walk->rest) >= PATH_MAX) {
        return false;
    }
    append_names(walk->spare, append_names(walk->spare, end, walk->reached), walk->rest);
    return path_filter_admits(walk->spare);
}

static enum outcome judge(struct walk *walk, struct route_request *request)
{
    walk->request = request;
    walk->links = 0;
    walk->rest = &walk->pending[sizeof walk->pending - 1];
    *walk->rest = '\0';
    prepend(walk, request->path, strlen(request->path), stpcpy(walk->reached, "."));
    switch (advance(walk)) {
    case NODE_ORDINARY:
        return !path_filter_is_on() || is_admitted(walk) ? OUTCOME_MISS : BYPASS_EXCLUDED;
    case NODE_VIRTUAL:
        return BYPASS_VIRTUAL_FILE;
    case NODE_NETWORKED:
        memo_note_server();
        return BYPASS_NETWORK_MOUNT;
    default:
        return BYPASS_FAILED;
    }
}

enum outcome route_judge(struct route_request *request)
{
    uint64_t name =
        digest(request->path, strlen(request->path), request->version + 1 + request->follows);
    unsigned verdict;
    struct scratch scratch;
    if (note_find(NOTE_FOR(route_notes, name), name, &verdict)) {
        return (enum outcome)verdict;
    }
    if (scratch_size() < sizeof(struct walk) || !scratch_begin(&scratch)) {
        return BYPASS_NO_MEMORY;
    }
    verdict = judge((struct walk *)scratch.bytes, request);
    scratch_end(&scratch);
    if (verdict != BYPASS_FAILED) {
        note_keep(NOTE_FOR(route_notes, name), name, verdict);
    }
    return (enum outcome)verdict;
}
