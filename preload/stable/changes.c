/* Works out the dependencies of a change from what the kernel says of its paths. */
#include "stable/changes.h"

#include "runtime/filesystems.h"
#include "runtime/notes.h"
#include "runtime/real.h"
#include "runtime/real_path.h"
#include "runtime/scratch.h"
#include "stable/folders.h"
#include "stable/mapped_files.h"
#include "stable/open_files.h"
#include "stable/posts.h"
#include "stable/rehearsal.h"
#include "stable/surprises.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/sysmacros.h>

/* It fits a scratch buffer. */
struct paths {
    char parent[PATH_MAX];
    char resolved[PATH_MAX];
    char target[PATH_MAX];
};

static void add_dependency(struct change *change, uint64_t dependency)
{
    if (!change->count) {
        change->owner = holds_own_owner();
    }
    if (change->count < CHANGE_DEPENDENCIES_MAX) {
        dependency = change->count < CHANGE_DEPENDENCIES_MAX - 1 ? dependency : 0;
        change->holds[change->count] =
            dependency ? holds_take(trust.counters, change->owner, dependency) : 0;
        change->records[change->count] = NULL;
        change->dependencies[change->count++] = dependency;
    }
}

/* It is doubted only afterwards, since a hold on it would stop all caching. */
static void add_everything(struct change *change)
{
    add_dependency(change, 0);
}

static void add(struct change *change, enum dependency_kind kind, uint64_t what)
{
    add_dependency(change, dependency_of(kind, what));
}

/* A mount that has expired may come back as another device, with no member there to see it. */
static bool is_remounted(int folder, const char *path, const struct status *status)
{
    static _Atomic uint64_t notes[16];
    uint64_t origins = trust.counters->origins;
    uint64_t name = hash_mix(hash_mix(status->stamps.device + origins) + status->mount_id);
    unsigned is_other = false;
    struct mount_info info;
    if (!origins || major(status->stamps.device) || status->on_disk ||
        note_find(NOTE_FOR(notes, name), name, &is_other)) {
        return false;
    }
    if (filesystem_describe_at(folder, path, 0, &info) && origins & filter_bit(info.origin)) {
        trust.counters->devices |= filter_bit(status->stamps.device);
        return true;
    }
    note_keep(NOTE_FOR(notes, name), name, true);
    return false;
}

bool changes_concern(int folder, const char *path, const struct status *status)
{
    return device_is_stable(status->stamps.device) || is_remounted(folder, path, status);
}

/* A file system with a disk of its own keeps its numbers. Only after changes_concern. */
static bool may_renumber(const struct status *status)
{
    return major(status->stamps.device) == 0 && device_is_stable(status->stamps.device);
}

bool changes_reach_hidden_links(int folder, const char *path, const struct status *status)
{
    return may_renumber(status) && S_ISREG(status->mode) && status->links > 1 &&
           filesystem_of(folder, path, status).kind == FILESYSTEM_FOREIGN;
}

static void add_inode(struct change *change, int folder, const char *path,
                      const struct status *status)
{
    struct full_status now;
    add(change, DEPENDS_ON_STATE, status->identity);
    if (!changes_reach_hidden_links(folder, path, status)) {
        return;
    }
    /* What the client has cached for this name may be older than a change by another. */
    if (status_in_full(folder, path, AT_STATX_FORCE_SYNC, &now) == 0) {
        struct stamps stamps = status_of_stat(&now.raw).stamps;
        add(change, DEPENDS_ON_STATE,
            hash_of_hard_links(stamps.device, stamps.size, stamps.modified));
    } else {
        add_everything(change);
    }
}

/* Where the call should fail, or we cannot tell what it does, its success outdates everything. */
static void add_name(struct change *change, struct paths *paths, int folder, const char *path,
                     bool is_folder)
{
    size_t end = strnlen(path, PATH_MAX - 2);
    while (end && path[end - 1] == '/') {
        end--;
    }
    size_t start = end;
    while (start && path[start - 1] != '/') {
        start--;
    }
    memcpy(mempcpy(paths->parent, path, start), ".", 2);
    struct status parent;
    if (start == end || !status_cached(folder, paths->parent, 0, &parent)) {
        add_everything(change);
        return;
    }
    if (changes_concern(folder, paths->parent, &parent) || is_folder) {
        open_files_restore_all();
    }
    add(change, DEPENDS_ON_STATE, parent.identity);
    add(change, DEPENDS_ON_NAME, hash_of_name(parent.identity, path + start, end - start));
    if (profiling_is_on()) {
        change->records[change->count - 1] =
            rehearsal_find_change(folder, paths->parent, 0, &parent, path + start, end - start);
    }
    if (!may_renumber(&parent)) {
        return;
    }
    if (real_path_of(folder, paths->parent, 0, paths->resolved, PATH_MAX)) {
        uint64_t by_path = hash_of_path(paths->resolved);
        add(change, DEPENDS_ON_STATE, by_path);
        add(change, DEPENDS_ON_NAME, hash_of_name(by_path, path + start, end - start));
    } else {
        add_everything(change);
    }
}

static void add_file(struct change *change, struct paths *paths, enum change_kind kind, int folder,
                     const char *path, int flags, const struct status *status)
{
    bool guards_tree = kind == CHANGE_ACCESS && S_ISDIR(status->mode);
    if (!changes_concern(folder, path, status) && !guards_tree) {
        /* Only in case a stable folder is being found there at this moment. */
        add(change, DEPENDS_ON_STATE, status->identity);
        return;
    }
    open_files_restore_all();
    add_inode(change, folder, path, status);
    if (!guards_tree && !may_renumber(status)) {
        return;
    }
    if (!real_path_of(folder, path, flags, paths->target, PATH_MAX)) {
        if (status->links) {
            add_everything(change);
        }
    } else if (guards_tree) {
        add_name(change, paths, AT_FDCWD, paths->target, true);
    } else {
        add(change, DEPENDS_ON_STATE, hash_of_path(paths->target));
    }
}

static void add_path(struct change *change, struct paths *paths, enum change_kind kind, int folder,
                     const char *path, int flags)
{
    struct status status;
    bool names = kind == CHANGE_NEW_NAME || kind == CHANGE_NEW_FOLDER || kind == CHANGE_NAME ||
                 kind == CHANGE_REPLACE;
    bool exists = kind != CHANGE_NEW_NAME &&
                  status_cached(folder, path, names ? AT_SYMLINK_NOFOLLOW : flags, &status);
    if (exists && S_ISREG(status.mode) && (kind == CHANGE_OVERWRITE || kind == CHANGE_REPLACE) &&
        changes_concern(folder, path, &status)) {
        surprises_before_overwrite(folder, path, !names && !flags);
    }
    if (exists && S_ISREG(status.mode) && (kind == CHANGE_NAME || kind == CHANGE_REPLACE)) {
        mapped_files_restore(&status);
        posts_withdraw(&status);
    }
    if (exists ? kind == CHANGE_NEW_FOLDER
               : !names && kind != CHANGE_OVERWRITE && kind != CHANGE_APPEND) {
        add_everything(change);
    } else if (names || !exists) {
        add_name(change, paths, folder, path, exists && S_ISDIR(status.mode));
        if (exists) {
            add_inode(change, folder, path, &status);
        }
    } else if (S_ISREG(status.mode) || S_ISDIR(status.mode) || S_ISLNK(status.mode) ||
               kind == CHANGE_ACCESS) {
        add_file(change, paths, kind, folder, path, flags, &status);
        if (profiling_is_on() && !change->records[change->count - 1]) {
            change->records[change->count - 1] =
                rehearsal_find_change(folder, path, flags, &status, "", 0);
        }
    }
}

void changes_add(struct change *change, enum change_kind kind, int folder, const char *path,
                 int flags)
{
    struct scratch scratch;
    if (!path) {
        return;
    }
    change->folder = folder;
    change->path = path;
    /* The devices of our own stable folders must be known before anything on them is written. */
    if (stable_is_on()) {
        folders_prepare();
    }
    open_files_restore_named(path);
    open_files_restore(folder);
    if (!scratch_begin(&scratch)) {
        add_everything(change);
        return;
    }
    add_path(change, (struct paths *)scratch.bytes, kind, folder, path,
             flags & AT_SYMLINK_NOFOLLOW);
    scratch_end(&scratch);
}

bool changes_lie_outside(int folder, const char *path, int flags)
{
    struct lookup lookup;
    return stable_is_on() && folders_prepare() &&
           !lookup_in_mode(&lookup, folder, path, !(flags & AT_SYMLINK_NOFOLLOW), LOOKUP_PEEK);
}

/* After any other error, such as EIO or EINTR, the server may have done it all the same. */
static bool is_refusal(int error)
{
    static const int refusals[] = {
        EEXIST, ENOENT, EACCES, EPERM,      EROFS, EISDIR, ENOTDIR, EXDEV,  ELOOP,       ENOTEMPTY,
        EBADF,  EINVAL, ENOSYS, EOPNOTSUPP, EBUSY, EMFILE, ENODATA, EFAULT, ENAMETOOLONG};
    for (size_t i = 0; i < sizeof refusals / sizeof *refusals; i++) {
        if (error == refusals[i]) {
            return true;
        }
    }
    return false;
}

void changes_end(struct change *change, int error)
{
    bool changed = !is_refusal(error);
    for (unsigned i = 0; i < change->count; i++) {
        if (changed && change->records[i]) {
            change->records[i]->flags |= PATH_WRITTEN;
        }
        if (change->holds[i]) {
            holds_release(trust.counters, change->owner, change->holds[i], changed);
        } else if (changed && change->dependencies[i]) {
            invalidate(trust.counters, change->dependencies[i]);
        } else if (changed) {
            invalidation_doubt_all(trust.counters);
        }
    }
    change->count = 0;
    if (error == EEXIST || error == ENOENT) {
        surprises_after_refusal(change->folder, change->path, error == EEXIST);
    }
}

bool changes_cover(const struct change *change, int fd)
{
    struct status status;
    return change->count && status_cached(fd, "", 0, &status) &&
           change->dependencies[0] == dependency_of(DEPENDS_ON_STATE, status.identity);
}

__attribute__((noinline)) static bool is_known_to_exist(const char *path)
{
    struct lookup lookup;
    return stable_is_on() && lookup_in_mode(&lookup, AT_FDCWD, path, false, LOOKUP_PEEK) &&
           lookup_is_good(&lookup) && !lookup.error && !lookup.is_deferred;
}

void changes_note_created(int fd)
{
    struct change change = {0};
    struct scratch scratch;
    struct status status;
    if (!status_cached(fd, "", 0, &status) || !S_ISREG(status.mode) || !status.links ||
        !changes_concern(fd, "", &status)) {
        return;
    }
    if (!scratch_begin(&scratch)) {
        invalidation_doubt_all(trust.counters);
        return;
    }
    struct paths *paths = (struct paths *)scratch.bytes;
    if (!real_path_of(fd, "", 0, paths->target, PATH_MAX)) {
        add_everything(&change);
    } else if (!is_known_to_exist(paths->target)) {
        add_name(&change, paths, AT_FDCWD, paths->target, false);
    }
    scratch_end(&scratch);
    changes_end(&change, 0);
}
