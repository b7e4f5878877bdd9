/* Sorts the recorded paths into folders after the run, and looks at their timestamps. */
#include "analysis/profile/folder_tree.h"

#include "cache/geometry.h"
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

static bool has_time(struct folder_tree *tree)
{
    tree->checked_all &= seconds_by(CLOCK_MONOTONIC) < tree->deadline;
    return tree->checked_all;
}

static int compare_paths(const void *one, const void *other)
{
    return strcmp(((const struct folder *)one)->path, ((const struct folder *)other)->path);
}

static struct folder *folder_at(struct folder_tree *tree, const char *path, size_t length);

static struct folder *parent_of(struct folder_tree *tree, const char *path)
{
    size_t length = (size_t)(strrchr(path, '/') - path);
    return path[1] ? folder_at(tree, path, length ? length : 1) : NULL;
}

static void examine(const struct measurement *run, struct folder *folder)
{
    struct statx status;
    struct statfs system;
    const struct folder *parent = folder->parent;
    if (!ask_server(folder->path, &status)) {
        folder->is_replaced = true;
        folder->is_remote = parent && parent->is_remote;
        return;
    }
    folder->device = makedev(status.stx_dev_major, status.stx_dev_minor);
    folder->is_remote = parent && parent->device == folder->device
                            ? parent->is_remote
                            : statfs(folder->path, &system) == 0 &&
                                  filesystem_is_remote(filesystem_of_type(system.f_type));
    if (changed_during_run(run, &status)) {
        obstruct(folder, UNSEEN_CHANGE, folder->path, false);
    }
}

/* It is added if need be, with those above it. */
static struct folder *folder_at(struct folder_tree *tree, const char *path, size_t length)
{
    struct folder *folder = must_allocate(1, sizeof *folder);
    *folder = (struct folder){.path = must_format("%.*s", (int)length, path)};
    struct folder **known = tsearch(folder, &tree->by_path, compare_paths);
    if (!known) {
        fail("out of memory");
    }
    if (*known != folder) {
        free(folder->path);
        free(folder);
        return *known;
    }
    folder->parent = parent_of(tree, folder->path);
    if (folder->parent) {
        folder->next_sibling = folder->parent->first_child;
        folder->parent->first_child = folder;
    }
    examine(tree->run, folder);
    return folder;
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
                        .bytes = (uint64_t)record->blocks * GEOMETRY_DEFAULT_ENTRY_SIZE};
    for (enum file_call call = 0; call < FILE_CALL_COUNT; call++) {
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

static void add_path(struct folder_tree *tree, const struct path_record *record, const char *path)
{
    struct statx status;
    bool exists = (record->flags || has_time(tree)) && ask_server(path, &status);
    bool is_folder = !path[1] || (exists && S_ISDIR(status.stx_mode));
    struct folder *folder = is_folder ? folder_at(tree, path, strlen(path)) : parent_of(tree, path);
    if (record->flags) {
        bool is_written = record->flags & PATH_WRITTEN;
        folder->is_replaced |= is_folder && is_written;
        obstruct(folder, is_written ? "the run wrote to" : "the run locked", path, true);
    } else if (exists && changed_during_run(tree->run, &status)) {
        obstruct(folder, UNSEEN_CHANGE, path, false);
    }
    struct gain gain = gain_of(tree->run, record, path);
    for (; folder; folder = folder->parent) {
        gain_add(&folder->gain, &gain);
    }
}

struct folder_tree folder_tree_build(const struct measurement *run)
{
    const struct profile *profile = run->profile;
    double allowed = fmax(CHECK_SECONDS_MIN, CHECK_SHARE * run->seconds);
    struct folder_tree tree = {run, .deadline = seconds_by(CLOCK_MONOTONIC) + allowed,
                               .checked_all = true};
    tree.root = folder_at(&tree, "/", 1);
    for (uint32_t i = 1, count = profile->path_count; i <= count; i++) {
        const char *path = profile->names + profile->paths[i].name;
        if (path[0] == '/') {
            add_path(&tree, &profile->paths[i], path);
        }
    }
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

bool folder_tree_find_change(struct folder_tree *tree, struct folder *folder)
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
            changed_during_run(tree->run, &status)) {
            obstruct(nearest(folder, entry->fts_path), UNSEEN_CHANGE, entry->fts_path, false);
        }
    }
    if (walk) {
        fts_close(walk);
    }
    return folder->obstacle != NULL;
}
