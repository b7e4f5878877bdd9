/* Resolves a path name by name. */
#include "paths/walk.h"

#include "paths/mounts.h"
#include "runtime/digest.h"
#include "runtime/lazy.h"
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
    NOTE_COUNT = 1024,
    NOTE_MASK = 0xff,
};

enum node {
    NODE_ORDINARY,
    NODE_VIRTUAL,
    NODE_LINK,
    NODE_MISSING,
    NODE_UNSURE, /* from here on, nothing was learned */
    NODE_FAILED,
};

/* It fits a scratch buffer. */
struct walk {
    struct walk_request *request;
    int links;
    char *end;                  /* of `reached` */
    char *rest;                 /* what is still to be followed, at the end of `pending` */
    char reached[2 * PATH_MAX]; /* "/." or ".", then names of which only the last can be a link */
    char spare[4 * PATH_MAX];
    char pending[(LINKS_MAX + 1) * PATH_MAX];
};

/* What walks have found, under a digest. Paths share their folders, so this saves most looks. */
LARGE _Atomic uint64_t walk_notes[NOTE_COUNT];

static bool note_find(uint64_t name, unsigned *finding)
{
    uint64_t note = atomic_load_explicit(&walk_notes[name % NOTE_COUNT], memory_order_relaxed);
    *finding = note & NOTE_MASK;
    return (note | NOTE_MASK) == (name | NOTE_MASK);
}

static void note_keep(uint64_t name, unsigned finding)
{
    atomic_store_explicit(&walk_notes[name % NOTE_COUNT], (name & ~(uint64_t)NOTE_MASK) | finding,
                          memory_order_relaxed);
}

bool walk_error_lasts(int error)
{
    return error == ENOENT || error == ENOTDIR || error == EACCES || error == ELOOP;
}

static enum node ask_kernel(struct walk *walk, bool is_last)
{
    struct stat status = {0};
    int folder = walk->request->folder;
    uint64_t period = walk->request->period;
    walk->request->system_calls++;
    long result = KERNEL(newfstatat, folder, walk->reached, &status, AT_SYMLINK_NOFOLLOW);
    if (result < 0) {
        return walk_error_lasts((int)-result) ? NODE_MISSING : NODE_FAILED;
    }
    if (S_ISLNK(status.st_mode)) {
        return NODE_LINK;
    }
    /* It may be an automounter's, which statfs would mount though the real call did not. */
    if (is_last && S_ISDIR(status.st_mode) && !status.st_size &&
        !mounts_is_known(status.st_dev, period)) {
        return NODE_UNSURE;
    }
    return mounts_is_virtual(status.st_dev, period, folder, walk->reached, walk->spare)
               ? NODE_VIRTUAL
               : NODE_ORDINARY;
}

/* At `reached`, as far as `end`. */
static enum node look(struct walk *walk, char *end)
{
    uint64_t name = digest(walk->reached, (size_t)(end - walk->reached), walk->request->version);
    unsigned node;
    if (!note_find(name, &node)) {
        char kept = *end;
        *end = '\0';
        node = ask_kernel(walk, end == walk->end && !walk->rest[strspn(walk->rest, "/")]);
        *end = kept;
        if (node < NODE_UNSURE) {
            note_keep(name, node);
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
        walk->end = mempcpy(stpcpy(parent, "/"), walk->rest, length);
        *walk->end = '\0';
        walk->rest += length;
        enum node node = look(walk, walk->end);
        if (node == NODE_ORDINARY || node == NODE_VIRTUAL) {
            continue;
        }
        /* A link in /proc can lead to an ordinary file, and to another a moment later. */
        enum node around = node >= NODE_UNSURE ? node : look(walk, parent);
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
static char *name_start(struct walk_request *request, char *to)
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

static enum outcome judge(struct walk *walk, struct walk_request *request)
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
    case NODE_UNSURE:
        return BYPASS_VIRTUAL_FILE;
    default:
        return BYPASS_FAILED;
    }
}

enum outcome walk_judge(struct walk_request *request)
{
    uint64_t name =
        digest(request->path, strlen(request->path), request->version + 1 + request->follows);
    unsigned verdict;
    struct scratch scratch;
    if (note_find(name, &verdict)) {
        return (enum outcome)verdict;
    }
    if (scratch_size() < sizeof(struct walk) || !scratch_begin(&scratch)) {
        return BYPASS_NO_MEMORY;
    }
    verdict = judge((struct walk *)scratch.bytes, request);
    scratch_end(&scratch);
    if (verdict != BYPASS_FAILED) {
        note_keep(name, verdict);
    }
    return (enum outcome)verdict;
}
