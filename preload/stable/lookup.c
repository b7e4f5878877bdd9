/* Finds where a lookup starts, and what else is wanted of the node at which it ends. */
#include "stable/lookup.h"

#include "runtime/forks.h"
#include "runtime/guard.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/real_path.h"
#include "stable/open_files.h"
#include "stable/shortcuts.h"

#include <fcntl.h>

enum {
    HINT_COUNT = 512
};

/* Hints, which spare paths outside some system calls. If one is wrong, the real call is made. */
static atomic_bool cwd_is_outside;
static _Atomic uint64_t cwd_changes;
LARGE _Atomic uint64_t lookup_folders_outside[HINT_COUNT];

void lookup_forget_cwd(void)
{
    cwd_is_outside = false;
    cwd_changes++;
}

/* To ask the kernel for a folder's name costs more than a call on a local disk. */
static bool naming_may_pay(void)
{
    return !settings.adapt || lookup_has_met_server();
}

/*
 * Starts at a folder that the kernel finds; `path` may be "". Its name alone proves little, since a
 * mount may have come to cover it.
 */
static bool go_to_folder(struct walk *walk, int folder, const char *path)
{
    struct lookup *lookup = walk->lookup;
    struct status status;
    bool is_cwd = folder == AT_FDCWD && !*path;
    if (!status_cached(folder, path, 0, &status) || !S_ISDIR(status.mode) ||
        (!is_cwd && !subjects_have_device(status.stamps.device))) {
        walk->left = true;
        return false;
    }
    if (!real_path_of(folder, path, 0, lookup->reached, sizeof lookup->reached) ||
        !walk_advance(walk, lookup->reached, strlen(lookup->reached), false)) {
        return false;
    }
    return (!lookup->error && !walk->links && S_ISDIR(lookup->node.entry.status.st_mode) &&
            walk_node_is(&lookup->node, &status)) ||
           lookup_give_up(lookup, BYPASS_ARGUMENTS);
}

static bool go_to_start(struct walk *walk, int folder)
{
    if (folder != AT_FDCWD) {
        return naming_may_pay() && go_to_folder(walk, folder, "");
    }
    if (cwd_is_outside) {
        return false;
    }
    bool arrived = go_to_folder(walk, folder, "");
    if (walk->left) {
        cwd_is_outside = true;
    }
    return arrived;
}

/* A link outside may lead in. It is not stable, so each time the kernel follows all but the last
 * name. */
static void enter_from_outside(struct walk *walk, struct lookup *lookup)
{
    const char *path = lookup->path;
    const char *slash = strrchr(path, '/');
    size_t length = slash ? (size_t)(slash - path) : 0;
    if (!length || length >= STABLE_PATH_MAX || (path[0] != '/' && lookup->folder != AT_FDCWD)) {
        return;
    }
    uint64_t name = digest(path, length, path[0] == '/' ? 0 : cwd_changes);
    _Atomic uint64_t *hint = &lookup_folders_outside[name % HINT_COUNT];
    if (*hint == name || !walk_begin(walk, lookup, false)) {
        return;
    }
    *(char *)mempcpy(lookup->reached, path, length) = '\0';
    if (go_to_folder(walk, AT_FDCWD, lookup->reached) && lookup->node.inside) {
        walk_advance(walk, slash + 1, strlen(slash + 1), lookup->follows);
    } else if (lookup_is_good(lookup)) {
        *hint = name;
    }
}

bool lookup_path(struct lookup *lookup, int folder, const char *path, bool follows)
{
    struct walk walk;
    /* mimalloc asks about /sys on our behalf, and the child of a vfork may be another user. */
    if (!path || !*path || guard_held || forks_memory_is_borrowed()) {
        return false;
    }
    open_files_restore_named(path);
    if (!folders_prepare() || !walk_begin(&walk, lookup, false)) {
        return false;
    }
    lookup->folder = folder;
    lookup->path = path;
    lookup->follows = follows;
    if (path[0] == '/') {
        shortcuts_advance(&walk, path, follows);
    } else if (go_to_start(&walk, folder)) {
        walk_advance(&walk, path, strlen(path), follows);
    }
    if (!lookup->node.inside && naming_may_pay()) {
        enter_from_outside(&walk, lookup);
    }
    if (!lookup->node.inside) {
        return false;
    }
    lookup_note(lookup, lookup_is_excluded(lookup) ? BYPASS_EXCLUDED : records_usable());
    return true;
}

bool lookup_status(struct lookup *lookup)
{
    struct node *node = &lookup->node;
    struct entry *entry = &node->entry;
    mode_t type = entry->status.st_mode & S_IFMT;
    if (type != S_IFREG && type != S_IFDIR && type != S_IFLNK) {
        return lookup_give_up(lookup, BYPASS_NOT_A_FILE);
    }
    uint64_t state = node_state(node);
    lookup->has_status = true;
    if (!state || state == entry->state) {
        return state || lookup_give_up(lookup, BYPASS_RECENTLY_CHANGED);
    }
    if (KERNEL(newfstatat, AT_FDCWD, lookup->reached, &entry->status, AT_SYMLINK_NOFOLLOW) < 0 ||
        (entry->status.st_mode & S_IFMT) != type) {
        return lookup_give_up(lookup, BYPASS_FAILED);
    }
    subjects_add_device(entry->status.st_dev); /* overlayfs may have moved it to another */
    /* With another inode number, or more links, it has other subjects than those just read. */
    entry->state = node_state(node) == state ? state : 0;
    record_put_entry(node);
    lookup_note(lookup, entry->state ? OUTCOME_MISS : BYPASS_RECENTLY_CHANGED);
    return lookup_is_good(lookup);
}

/* A folder's number outlasts its state, since walkers of trees compare it on their way back up. */
uint64_t lookup_known_number(int fd, uint64_t device, uint32_t mode, uint64_t number)
{
    struct lookup lookup;
    char path[STABLE_PATH_MAX];
    const struct node *node = &lookup.node;
    const struct stat *known = &node->entry.status;
    bool is_known = major(device) == 0 && (S_ISDIR(mode) || S_ISREG(mode)) &&
                    subjects_have_device(device) && real_path_of(fd, "", 0, path, sizeof path) &&
                    lookup_path(&lookup, AT_FDCWD, path, false) && lookup_is_good(&lookup) &&
                    !lookup.error && node_is_foreign(node) && known->st_dev == device &&
                    (known->st_mode & S_IFMT) == (mode & S_IFMT);
    return is_known && (S_ISDIR(mode) || node_is_current(node)) ? known->st_ino : number;
}

size_t lookup_target(struct lookup *lookup, char *to, size_t room)
{
    struct record_key key = record_key(RECORD_TARGET, &lookup->node, 0);
    size_t size = 0;
    if (!record_get_part(&key, &(struct excerpt){to, 0, room}, &size)) {
        long length = KERNEL(readlinkat, AT_FDCWD, lookup->reached, to, room);
        size = length > 0 ? (size_t)length : room;
        if (size < room) {
            record_put(&key, to, size);
        }
        lookup_note(lookup, OUTCOME_MISS);
    }
    return size < room || lookup_give_up(lookup, BYPASS_TOO_LARGE) ? size : 0;
}

void lookup_contradicted(const struct lookup *lookup, const struct memo_function *function)
{
    struct lookup again;
    const struct node *then = &lookup->node;
    if (lookup_path(&again, lookup->folder, lookup->path, lookup->follows) &&
        lookup_is_good(&again) && again.node.place.low == then->place.low &&
        again.node.ancestry == then->ancestry && again.node.binding == then->binding &&
        (!lookup->has_status || node_state(then) == then->entry.state)) {
        records_mismatch(function, lookup->reached);
    }
}
