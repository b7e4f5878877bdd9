/* Works out the subjects of a change from what the kernel says of its paths. */
#include "stable/changes.h"

#include "cache/bounds.h"
#include "runtime/real.h"
#include "runtime/real_path.h"
#include "runtime/scratch.h"
#include "stable/folders.h"
#include "stable/open_files.h"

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

/* The descriptors for which this process, or one that it was forked from, may have had a hold. */
static _Atomic uint64_t held_numbers;
static atomic_int held_last = -1;

/* It is outdated only afterwards, lest one dead member put an end to all caching. */
static void add_everything(struct change *change)
{
    if (change->count < CHANGE_SUBJECTS_MAX) {
        change->subjects[change->count++] = SUBJECT_EVERYTHING;
    }
}

static void add(struct change *change, enum aspect aspect, uint64_t what)
{
    if (change->count >= CHANGE_SUBJECTS_MAX - 1) {
        add_everything(change);
        return;
    }
    uint64_t subject = subject_of(aspect, what);
    subject_hold(subject);
    change->subjects[change->count++] = subject;
}

/* A file system with a disk of its own keeps its inode numbers. */
static bool may_renumber(const struct status *status)
{
    return major(status->stamps.device) == 0 && subjects_have_device(status->stamps.device);
}

static bool may_have_other_numbers(const struct status *status)
{
    return may_renumber(status) && !S_ISDIR(status->mode) && status->links > 1;
}

static void add_inode(struct change *change, const struct status *status)
{
    add(change, ASPECT_STATE, status->identity);
    if (may_have_other_numbers(status)) {
        add(change, ASPECT_LINKS, status->stamps.device);
    }
}

static void add_binding(struct change *change, uint64_t name, bool is_folder)
{
    add(change, ASPECT_NAME, name);
    if (is_folder) {
        add(change, ASPECT_TREE, name);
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
    if (start == end || !status_cached(folder, paths->parent, 0, &parent) ||
        (may_renumber(&parent) &&
         !real_path_of(folder, paths->parent, 0, paths->resolved, PATH_MAX))) {
        add_everything(change);
        return;
    }
    if (is_folder || subjects_have_device(parent.stamps.device)) {
        open_files_restore_all();
    }
    add(change, ASPECT_STATE, parent.identity);
    add_binding(change, subject_within(parent.identity, path + start, end - start), is_folder);
    if (may_renumber(&parent)) {
        uint64_t by_path = subject_path(paths->resolved);
        add(change, ASPECT_STATE, by_path);
        add_binding(change, subject_within(by_path, path + start, end - start), is_folder);
    }
}

static void add_file(struct change *change, struct paths *paths, enum change_kind kind, int folder,
                     const char *path, int flags, const struct status *status)
{
    bool guards_tree = kind == CHANGE_ACCESS && S_ISDIR(status->mode);
    if (!guards_tree && !subjects_have_device(status->stamps.device)) {
        /* Only in case a stable folder is being found there at this moment. */
        add(change, ASPECT_STATE, status->identity);
        return;
    }
    open_files_restore_all();
    add_inode(change, status);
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
        add(change, ASPECT_STATE, subject_path(paths->target));
    }
}

static void add_path(struct change *change, struct paths *paths, enum change_kind kind, int folder,
                     const char *path, int flags)
{
    struct status status;
    bool names = kind == CHANGE_NEW_NAME || kind == CHANGE_NEW_FOLDER || kind == CHANGE_NAME;
    bool exists = kind != CHANGE_NEW_NAME &&
                  status_cached(folder, path, names ? AT_SYMLINK_NOFOLLOW : flags, &status);
    if (exists ? kind == CHANGE_NEW_FOLDER : !names && kind != CHANGE_OR_CREATE) {
        add_everything(change);
    } else if (names || !exists) {
        add_name(change, paths, folder, path, exists && S_ISDIR(status.mode));
        if (exists) {
            add_inode(change, &status);
        }
    } else if (S_ISREG(status.mode) || S_ISDIR(status.mode) || S_ISLNK(status.mode) ||
               kind == CHANGE_ACCESS) {
        add_file(change, paths, kind, folder, path, flags, &status);
    }
}

/* The devices of our own stable folders must be known before anything on them is written. */
static void prepare(void)
{
    if (stable_is_on()) {
        folders_prepare();
    }
}

void changes_add(struct change *change, enum change_kind kind, int folder, const char *path,
                 int flags)
{
    struct scratch scratch;
    if (!path) {
        return;
    }
    prepare();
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
        if (change->subjects[i] != SUBJECT_EVERYTHING) {
            subject_release(change->subjects[i], changed);
        } else if (changed) {
            subject_outdate(SUBJECT_EVERYTHING);
        }
    }
    change->count = 0;
}

void changes_abandon(const struct change *change)
{
    for (unsigned i = 0; i < change->count; i++) {
        subject_outdate(change->subjects[i]);
    }
}

bool changes_cover(const struct change *change, int fd)
{
    struct status status;
    return change->count && status_cached(fd, "", 0, &status) &&
           change->subjects[0] == subject_of(ASPECT_STATE, status.identity);
}

void changes_note_created(int fd)
{
    struct change change = {0};
    struct scratch scratch;
    struct status status;
    if (!status_cached(fd, "", 0, &status) || !S_ISREG(status.mode) || !status.links ||
        !subjects_have_device(status.stamps.device)) {
        return;
    }
    if (!scratch_begin(&scratch)) {
        subject_outdate(SUBJECT_EVERYTHING);
        return;
    }
    struct paths *paths = (struct paths *)scratch.bytes;
    if (real_path_of(fd, "", 0, paths->target, PATH_MAX)) {
        add_name(&change, paths, AT_FDCWD, paths->target, false);
    } else {
        add_everything(&change);
    }
    scratch_end(&scratch);
    changes_end(&change, 0);
}

static uint64_t held_bit(int fd)
{
    return UINT64_C(1) << fd % 64;
}

uint64_t changes_hold(int fd)
{
    struct status status;
    if (!status_cached(fd, "", 0, &status) || !S_ISREG(status.mode)) {
        return HOLD_NEEDLESS;
    }
    prepare();
    if (!subjects_have_device(status.stamps.device)) {
        return HOLD_DEVICE + subjects_device_bit(status.stamps.device);
    }
    if ((KERNEL(fcntl, fd, F_GETFL) & O_ACCMODE) == O_RDONLY) {
        return HOLD_NEEDLESS;
    }
    uint64_t subject = subject_of(ASPECT_STATE, status.identity);
    subject_hold(subject);
    held_numbers |= held_bit(fd);
    ATOMIC_RAISE(held_last, fd)
    if (may_have_other_numbers(&status)) {
        subject_hold(subject_of(ASPECT_LINKS, status.stamps.device)); /* for good */
    }
    /* What was cached under a former inode number must not outlast this. */
    if (may_renumber(&status)) {
        struct change change = {0};
        changes_add(&change, CHANGE_STATE, fd, "", 0);
        changes_end(&change, 0);
    }
    return subject;
}

void changes_hold_inheritable(void)
{
    for (int fd = 0; fd <= held_last; fd++) {
        if (held_numbers & held_bit(fd) && KERNEL(fcntl, fd, F_GETFD) == 0) {
            changes_hold(fd);
        }
    }
}
