/* Finds where a lookup starts, and what else is wanted of the node at which it ends. */
#include "stable/lookup.h"

#include "runtime/forks.h"
#include "runtime/guard.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/real_path.h"
#include "stable/contents.h"
#include "stable/open_files.h"
#include "stable/revalidation.h"
#include "stable/shortcuts.h"

#include <errno.h>
#include <fcntl.h>

enum {
    HINT_COUNT = 512,
    CALLS_PER_PROBE = 8, /* in one folder outside, before a request is spent on where it leads */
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

static bool arrives_at(struct walk *walk, const char *path, const struct status *folder)
{
    const struct lookup *lookup = walk->lookup;
    return walk_advance(walk, path, strlen(path), false) && !lookup->error && !walk->links &&
           S_ISDIR(lookup->node.binding.status.st_mode) && node_may_be(&lookup->node, folder);
}

/*
 * Starts at a folder that the kernel finds; `path` may be "". Its name alone proves little, since a
 * mount may have come to cover it.
 */
__attribute__((noinline)) static bool go_to_folder(struct walk *walk, int folder, const char *path)
{
    struct lookup *lookup = walk->lookup;
    struct status status;
    static _Atomic uint64_t last_contradicted;
    char name[STABLE_PATH_MAX];
    bool is_cwd = folder == AT_FDCWD && !*path;
    /* Any look at a removed folder on NFS turns the program's next ENOENT there into ESTALE. */
    if (!*path && !real_path_of(folder, "", 0, name, sizeof name)) {
        return false;
    }
    if (!status_cached(folder, path, 0, &status) || !S_ISDIR(status.mode) ||
        (!is_cwd && !device_is_stable(status.stamps.device))) {
        walk->left = true;
        return false;
    }
    if (*path && !real_path_of(folder, path, 0, name, sizeof name)) {
        return false;
    }
    enum lookup_mode mode = walk->mode;
    walk->mode = mode == LOOKUP_DISTRUST ? mode : LOOKUP_WHOLE;
    bool arrived = arrives_at(walk, name, &status);
    if (!arrived && lookup_is_good(lookup) && !walk->left &&
        atomic_exchange(&last_contradicted, status.identity) != status.identity) {
        arrived = walk_begin(walk, lookup, LOOKUP_DISTRUST) && arrives_at(walk, name, &status);
    }
    walk->mode = mode;
    return arrived || (!walk->left && lookup_give_up(lookup, BYPASS_ARGUMENTS));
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

/* As on a mount that keeps no attributes. Lustre and FUSE may say so though they would not. */
static bool would_ask_a_server(const char *folder)
{
    const uint64_t resolve_cached = 0x20;
    const uint64_t how[] = {O_PATH | O_CLOEXEC, 0, resolve_cached};
    long fd = KERNEL(openat2, AT_FDCWD, folder, how, sizeof how);
    if (fd >= 0) {
        KERNEL(close, fd);
    }
    return fd == -EAGAIN;
}

/* A link outside may lead in. It is not stable, so the kernel follows all but the last name. */
static void enter_from_outside(struct walk *walk, struct lookup *lookup)
{
    const char *path = lookup->path;
    const char *slash = strrchr(path, '/');
    size_t length = slash ? (size_t)(slash - path) : 0;
    if (!length || length >= STABLE_PATH_MAX || (path[0] != '/' && lookup->folder != AT_FDCWD)) {
        return;
    }
    uint64_t name = digest(path, length, cwd_changes);
    _Atomic uint64_t *hint = &lookup_folders_outside[name % HINT_COUNT];
    if (*hint == name || !walk_begin(walk, lookup, walk->mode)) {
        return;
    }
    *(char *)mempcpy(lookup->reached, path, length) = '\0';
    if (would_ask_a_server(lookup->reached) &&
        change_counters_tally(trust.counters, digest(path, length, 0), true) < CALLS_PER_PROBE) {
        return;
    }
    if (go_to_folder(walk, AT_FDCWD, lookup->reached) && lookup->node.inside) {
        walk_advance(walk, slash + 1, strlen(slash + 1), lookup->follows);
    } else if (lookup_is_good(lookup)) {
        *hint = name;
    }
}

bool lookup_in_mode(struct lookup *lookup, int folder, const char *path, bool follows,
                    enum lookup_mode mode)
{
    struct walk walk;
    /* mimalloc asks about /sys on our behalf, and the child of a vfork may be another user. */
    if (!path || !*path || guard_held || forks_memory_is_borrowed()) {
        return false;
    }
    open_files_restore_named(path);
    if (!folders_prepare() || !walk_begin(&walk, lookup, mode)) {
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
    lookup_note(lookup, lookup_is_excluded(lookup) ? BYPASS_EXCLUDED : entries_usable());
    return true;
}

bool lookup_again(struct lookup *lookup, enum lookup_mode mode)
{
    enum outcome before = lookup->outcome;
    if (!lookup_in_mode(lookup, lookup->folder, lookup->path, lookup->follows, mode)) {
        lookup_note(lookup, BYPASS_EXCLUDED); /* a link leads out */
    }
    lookup_note(lookup, before);
    return lookup_is_good(lookup);
}

static bool bring_up_to_date(struct lookup *lookup, bool forces)
{
    mode_t mode = lookup->node.binding.status.st_mode;
    if (!S_ISREG(mode) && !S_ISDIR(mode) && !S_ISLNK(mode)) {
        return lookup_give_up(lookup, BYPASS_NOT_A_FILE);
    }
    lookup->has_status = true;
    return (!forces && node_status_is_current(&lookup->node)) ||
           revalidation_refresh(lookup, forces);
}

bool lookup_status(struct lookup *lookup)
{
    return bring_up_to_date(lookup, false);
}

bool lookup_confirm(struct lookup *lookup)
{
    return bring_up_to_date(lookup, !lookup->node.binding.is_confirmed);
}

__attribute__((noinline)) static bool is_at_its_path(const struct lookup *lookup, int fd)
{
    char path[STABLE_PATH_MAX];
    return real_path_of(fd, "", 0, path, sizeof path) && strcmp(path, lookup->reached) == 0;
}

/* A check that came after the open may have found a twin that was moved there meanwhile. */
static bool describes(const struct lookup *lookup, const struct status *status, uint64_t opened)
{
    struct status known = status_of_stat(&lookup->node.binding.status);
    return !lookup->error && node_may_be(&lookup->node, status) && known.mode == status->mode &&
           (lookup->node.binding.checked < opened || known.identity == status->identity) &&
           statuses_look_alike(&known, status) && known.stamps.changed == status->stamps.changed;
}

static bool find_opened(struct lookup *lookup, int fd, struct status *status)
{
    struct node *node = &lookup->node;
    uint64_t opened = node->binding.checked + !lookup->is_deferred;
    if (!status_cached(fd, "", 0, status)) {
        return lookup_give_up(lookup, BYPASS_FAILED);
    }
    if (lookup->is_deferred && node->binding.status.st_dev == status->stamps.device &&
        is_at_its_path(lookup, fd)) {
        return S_ISREG(status->mode) ? revalidation_take_from(lookup, fd)
                                     : lookup_give_up(lookup, BYPASS_NOT_A_FILE);
    }
    /* It was a link, or lies on another mount. */
    if (lookup->is_deferred &&
        !(lookup_again(lookup, LOOKUP_WHOLE) && (lookup->error || lookup_status(lookup)))) {
        return false;
    }
    if (!describes(lookup, status, opened) &&
        !(lookup_again(lookup, LOOKUP_DISTRUST) && status_cached(fd, "", 0, status) &&
          describes(lookup, status, opened))) {
        return lookup_give_up(lookup, BYPASS_FAILED);
    }
    return S_ISREG(status->mode) || lookup_give_up(lookup, BYPASS_NOT_A_FILE);
}

/* Stamps that FUSE has cached do no harm, unless bytes of that version are held from before. */
bool lookup_opened(struct lookup *lookup, int fd, struct status *status)
{
    struct node *node = &lookup->node;
    if (!find_opened(lookup, fd, status)) {
        return false;
    }
    lookup->has_status = true;
    if (node->binding.is_confirmed) {
        return true;
    }
    if (node_is_foreign(node) && contents_were_opened(&node->binding)) {
        return revalidation_take_from(lookup, fd);
    }
    node->binding.is_confirmed = true;
    entry_put(entry_key_of_binding(node), &node->binding, sizeof node->binding);
    return true;
}

/* A folder's number outlasts its state, since walkers of trees compare it on their way back up. */
uint64_t lookup_known_number(int fd, uint64_t device, uint32_t mode, uint64_t number)
{
    struct lookup lookup;
    char path[STABLE_PATH_MAX];
    const struct node *node = &lookup.node;
    const struct stat *known = &node->binding.status;
    bool is_known = major(device) == 0 && (S_ISDIR(mode) || S_ISREG(mode)) &&
                    device_is_stable(device) && real_path_of(fd, "", 0, path, sizeof path) &&
                    lookup_path(&lookup, AT_FDCWD, path, false) && lookup_is_good(&lookup) &&
                    !lookup.error && node_is_foreign(node) && known->st_dev == device &&
                    (known->st_mode & S_IFMT) == (mode & S_IFMT);
    return is_known && (S_ISDIR(mode) || node_status_is_current(node)) ? known->st_ino : number;
}

size_t lookup_target(struct lookup *lookup, char *to, size_t room)
{
    struct entry_key key = entry_key(ENTRY_TARGET, lookup->node.binding.version, 0);
    size_t size = 0;
    if (!entry_get_part(key, &(struct excerpt){to, 0, room}, &size)) {
        long length = KERNEL(readlinkat, AT_FDCWD, lookup->reached, to, room);
        size = length > 0 ? (size_t)length : room;
        if (size < room) {
            entry_put(key, to, size);
        }
        lookup_note(lookup, OUTCOME_MISS);
    }
    return size < room || lookup_give_up(lookup, BYPASS_TOO_LARGE) ? size : 0;
}

void lookup_mismatch(const struct lookup *lookup, const struct memo_function *function)
{
    struct lookup again;
    const struct node *then = &lookup->node;
    if (lookup_path(&again, lookup->folder, lookup->path, lookup->follows) &&
        lookup_is_good(&again) && again.node.place.low == then->place.low &&
        again.node.binding.checked == then->binding.checked &&
        (!lookup->has_status || node_status_is_current(then))) {
        entries_mismatch(function, lookup->reached);
    }
}
