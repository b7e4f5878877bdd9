/* Follows each recorded path after the run, and looks at its timestamp on the way. */
#include "analysis/profile/folder_tree.h"

#include "record/filesystem_kind.h"
#include "util/fail.h"

#include <fcntl.h>
#include <fts.h>
#include <gnu/libc-version.h>
#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define UNSEEN_CHANGE "during the run something changed"
#define LIBRARIES_GLIBC_MIN "2.35" /* that SACACHE_LIBRARIES needs */

enum {
    LOAD_BYTES_MAX = 2 << 20, /* the dynamic linker reads only the pages that are touched */
    FAULT_BYTES = 64 << 10,
};

/* Each path costs a request to its server. After this, only the run's folders are looked at. */
static const double CHECK_SECONDS_MIN = 10;
static const double CHECK_SHARE = 0.1;

static const double SERVER_CLOCK_LEAD = 5;

/* One spelling of a folder, or of a missing path that was used as one. */
struct spelling {
    char *path;
    struct folder *folder;
    bool is_missing; /* so `folder` is the nearest that exists */
};

struct builder {
    const struct measurement *run;
    struct folder *root;
    void *spellings;
};

/* Where a path leads. */
struct destination {
    struct folder *folder; /* the one that it is, or else is in */
    bool is_folder;
};

void gain_add(struct gain *sum, const struct gain *more)
{
    sum->seconds += more->seconds;
    for (enum file_call call = 0; call < FILE_CALL_COUNT; call++) {
        sum->by_call[call] += more->by_call[call];
        sum->calls[call] += more->calls[call];
    }
    sum->by_loads += more->by_loads;
    sum->loads += more->loads;
    sum->by_groups += more->by_groups;
    sum->bytes += more->bytes;
}

static void obstruct(struct folder *folder, const char *event, const char *path, bool by_run)
{
    for (; folder && (!folder->obstacle || by_run > folder->by_run); folder = folder->parent) {
        free(folder->obstacle);
        folder->by_run = by_run;
        folder->obstacle = must_format("%s %s", event, path);
    }
}

static int compare_spellings(const void *one, const void *other)
{
    return strcmp(((const struct spelling *)one)->path, ((const struct spelling *)other)->path);
}

static const struct spelling *recall(struct builder *builder, const char *path)
{
    struct spelling wanted = {.path = (char *)path};
    struct spelling **found = tfind(&wanted, &builder->spellings, compare_spellings);
    return found ? *found : NULL;
}

static void remember(struct builder *builder, const char *path, struct destination destination)
{
    if (!recall(builder, path)) {
        struct spelling *spelling = must_allocate(1, sizeof *spelling);
        *spelling =
            (struct spelling){must_format("%s", path), destination.folder, !destination.is_folder};
        if (!tsearch(spelling, &builder->spellings, compare_spellings)) {
            fail("out of memory");
        }
    }
}

static struct folder *add_folder(struct folder *parent, const char *path, dev_t device)
{
    struct folder *folder = must_allocate(1, sizeof *folder);
    *folder = (struct folder){.path = must_format("%s", path), .parent = parent, .device = device};
    struct statfs system;
    if (parent && parent->device == device) {
        folder->is_remote = parent->is_remote;
    } else if (statfs(path, &system) == 0) {
        folder->is_remote = filesystem_is_remote(filesystem_of_type(system.f_type));
    }
    if (parent) {
        folder->next_sibling = parent->first_child;
        parent->first_child = folder;
    }
    return folder;
}

static bool ask_server(const char *path, struct statx *status)
{
    return statx(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT | AT_STATX_FORCE_SYNC,
                 STATX_TYPE | STATX_CTIME, status) == 0;
}

/* It shows the writes of static programs, and those of processes outside the run. */
static bool changed_during_run(const struct measurement *run, const struct statx *status)
{
    double changed = (double)status->stx_ctime.tv_sec + seconds_of(status->stx_ctime.tv_nsec);
    return changed > run->began && changed < seconds_by(CLOCK_REALTIME) + SERVER_CLOCK_LEAD;
}

static struct destination follow(struct builder *builder, const char *path);

/* `path` has no link before its last name, and lies in `parent`. */
static struct destination examine(struct builder *builder, struct folder *parent, const char *path)
{
    struct destination destination = {parent, false};
    struct statx status;
    if (!ask_server(path, &status)) {
        return destination;
    }
    if (S_ISDIR(status.stx_mode)) {
        dev_t device = makedev(status.stx_dev_major, status.stx_dev_minor);
        destination = (struct destination){add_folder(parent, path, device), true};
        remember(builder, path, destination);
    }
    if (changed_during_run(builder->run, &status)) {
        obstruct(destination.folder, UNSEEN_CHANGE, path, false);
    }
    /* The links in /proc would lead to our own files now. */
    char *target = S_ISLNK(status.stx_mode) && strncmp(path, "/proc/", strlen("/proc/")) != 0
                       ? realpath(path, NULL)
                       : NULL;
    destination = target ? follow(builder, target) : destination;
    free(target);
    return destination;
}

static struct destination follow_parent(struct builder *builder, const char *path)
{
    char *parent_path = must_format("%.*s", (int)(strrchr(path, '/') - path), path);
    struct destination parent = follow(builder, parent_path);
    remember(builder, parent_path, parent);
    free(parent_path);
    return parent;
}

static struct destination follow(struct builder *builder, const char *path)
{
    if (!path[0] || !path[1]) {
        return (struct destination){builder->root, true};
    }
    const struct spelling *known = recall(builder, path);
    if (known) {
        return (struct destination){known->folder, !known->is_missing};
    }
    struct destination parent = follow_parent(builder, path);
    const char *name = strrchr(path, '/');
    if (!parent.is_folder) {
        return parent;
    }
    if (strcmp(name, "/..") == 0) {
        return (struct destination){parent.folder->parent ? parent.folder->parent : builder->root,
                                    true};
    }
    char *real = must_format("%s%s", parent.folder->parent ? parent.folder->path : "", name);
    known = recall(builder, real);
    struct destination destination = known ? (struct destination){known->folder, !known->is_missing}
                                           : examine(builder, parent.folder, real);
    free(real);
    return destination;
}

/*
 * The dynamic linker's own reads cannot be timed, so this makes some like them. It goes backwards,
 * since page faults are scattered and gain nothing from reading ahead.
 */
static double time_a_load(const char *path)
{
    static char buffer[FAULT_BYTES];
    double began = seconds_by(CLOCK_MONOTONIC);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd >= 0) {
        off_t size = lseek(fd, 0, SEEK_END);
        off_t offset = (size < LOAD_BYTES_MAX ? size : LOAD_BYTES_MAX) / FAULT_BYTES * FAULT_BYTES;
        while (offset >= 0 && pread(fd, buffer, sizeof buffer, offset) >= 0) {
            offset -= FAULT_BYTES;
        }
        close(fd);
    }
    return seconds_by(CLOCK_MONOTONIC) - began;
}

static struct gain gain_of(const struct measurement *run, const struct path_record *record,
                           const char *path)
{
    struct gain gain = {.by_groups = seconds_of(record->group_saving),
                        .bytes = (uint64_t)record->blocks * PROFILE_BLOCK};
    for (enum file_call call = 0; call < FILE_CALL_COUNT; call++) {
        if (call == FILE_OPEN && record->is_large) {
            continue;
        }
        gain.by_call[call] = fmax(0, measurement_net(run, &record->stable[call]));
        gain.calls[call] = record->stable[call].calls;
        gain.seconds += gain.by_call[call];
    }
    if (record->loads > 1 && strverscmp(gnu_get_libc_version(), LIBRARIES_GLIBC_MIN) >= 0) {
        gain.loads = record->loads - 1;
        gain.by_loads = (double)gain.loads * time_a_load(path);
        gain.seconds += gain.by_loads;
    }
    return gain;
}

/* A link's own folder may be what changed, or else its target. */
static void add_change(struct builder *builder, const char *path, uint32_t flags)
{
    const char *event = flags & PATH_WRITTEN ? "the run wrote to" : "the run locked";
    struct destination destination = follow(builder, path);
    destination.folder->is_replaced |= destination.is_folder && flags & PATH_WRITTEN;
    obstruct(destination.folder, event, path, true);
    if (flags & PATH_WRITTEN) {
        obstruct(follow_parent(builder, path).folder, event, path, true);
    }
}

static void release_spelling(void *spelling)
{
    free(((struct spelling *)spelling)->path);
    free(spelling);
}

static bool has_time(struct folder_tree *tree)
{
    tree->checked_all &= seconds_by(CLOCK_MONOTONIC) < tree->deadline;
    return tree->checked_all;
}

struct folder_tree folder_tree_build(const struct measurement *run)
{
    const struct profile *profile = run->profile;
    struct builder builder = {run, add_folder(NULL, "/", 0), NULL};
    double allowed = fmax(CHECK_SECONDS_MIN, CHECK_SHARE * run->seconds);
    struct folder_tree tree = {builder.root, seconds_by(CLOCK_MONOTONIC) + allowed, true};
    for (uint32_t i = 1, count = profile->path_count; i <= count; i++) {
        const struct path_record *record = &profile->paths[i];
        const char *path = profile->names + record->name;
        if (path[0] != '/') {
            continue;
        }
        if (record->flags) {
            add_change(&builder, path, record->flags);
        }

        struct destination destination = (has_time(&tree) ? follow : follow_parent)(&builder, path);
        if (destination.folder->is_remote) {
            struct gain gain = gain_of(run, record, path);
            for (struct folder *folder = destination.folder; folder; folder = folder->parent) {
                gain_add(&folder->gain, &gain);
            }
        }
    }
    tdestroy(builder.spellings, release_spelling);
    return tree;
}

/* The deepest known folder, from this one down, that is or holds the path. */
static struct folder *nearest(struct folder *folder, const char *path)
{
    for (struct folder *child = folder->first_child; child; child = child->next_sibling) {
        size_t length = strlen(child->path);
        if (strncmp(child->path, path, length) == 0 && (!path[length] || path[length] == '/')) {
            return nearest(child, path);
        }
    }
    return folder;
}

static void mark_searched(struct folder *folder)
{
    folder->is_searched = true;
    for (struct folder *child = folder->first_child; child; child = child->next_sibling) {
        mark_searched(child);
    }
}

bool folder_tree_find_change(struct folder_tree *tree, const struct measurement *run,
                             struct folder *folder)
{
    if (folder->is_searched) {
        return false;
    }
    mark_searched(folder);
    FTS *walk = fts_open((char *[]){folder->path, NULL},
                         FTS_PHYSICAL | FTS_NOCHDIR | FTS_NOSTAT | FTS_XDEV, NULL);
    for (const FTSENT *entry = NULL; walk && has_time(tree) && (entry = fts_read(walk));) {
        struct statx status;
        if (entry->fts_info == FTS_D && ask_server(entry->fts_path, &status) &&
            changed_during_run(run, &status)) {
            obstruct(nearest(folder, entry->fts_path), UNSEEN_CHANGE, entry->fts_path, false);
        }
    }
    if (walk) {
        fts_close(walk);
    }
    return folder->obstacle != NULL;
}

static void release_folders(struct folder *folder)
{
    while (folder) {
        struct folder *next = folder->next_sibling;
        release_folders(folder->first_child);
        free(folder->obstacle);
        free(folder->path);
        free(folder);
        folder = next;
    }
}

void folder_tree_release(struct folder_tree *tree)
{
    release_folders(tree->root);
}
