/* What a binding depends on, and which version it stands for. */
#include "store/binding.h"

#include "cache/bounds.h"

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define SECOND INT64_C(1000000000)

/* Builds that must be repeatable stamp all their files with 1970, or with 1980 for ZIP. */
#define MADE_UP_TIME_MAX (SECOND * 3600 * 24 * 366 * 11)

enum {
    DEPENDENCIES_MAX = 3,
    COUNTED_INODE_MAX = 1 << 16, /* a FUSE daemon with no numbers of its own counts from 1 */
};

static int64_t nanoseconds(struct timespec time)
{
    return (int64_t)((uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec);
}

static int list_dependencies(const struct binding *binding, enum dependency_kind kind,
                             uint64_t list[DEPENDENCIES_MAX])
{
    const struct stat *status = &binding->status;
    list[0] = dependency_of(kind, binding->by_path);
    list[1] = dependency_of(kind, kind == DEPENDS_ON_NAME ? binding->by_parent
                                                          : binding_identity(binding));
    if (kind == DEPENDS_ON_NAME || !binding_has_hidden_links(binding)) {
        return 2;
    }
    list[2] = dependency_of(
        kind, hash_of_hard_links(status->st_dev, status->st_size, nanoseconds(status->st_mtim)));
    return 3;
}

struct last_change binding_last_change(const struct binding *binding,
                                       struct change_counters *counters, enum dependency_kind kind)
{
    uint64_t list[DEPENDENCIES_MAX];
    struct last_change latest = {0};
    for (int i = list_dependencies(binding, kind, list); i-- > 0;) {
        if (holds_exist(counters, list[i])) {
            return (struct last_change){TICK_HELD, true};
        }
        struct last_change change = invalidation_last(counters, list[i]);
        latest.tick = larger(latest.tick, change.tick);
        latest.is_certain |= change.is_certain && change.tick > binding->checked;
    }
    return latest;
}

static uint64_t watch(const struct binding *binding, struct change_counters *counters,
                      enum dependency_kind kind)
{
    uint64_t list[DEPENDENCIES_MAX];
    for (int i = list_dependencies(binding, kind, list); i-- > 0;) {
        invalidation_watch(counters, list[i]);
    }
    return binding_last_change(binding, counters, kind).tick;
}

static uint64_t extend_lineage(uint64_t above, uint64_t mount, const struct binding *folder,
                               uint64_t inode)
{
    const struct stat *status = &folder->status;
    const uint64_t odd = UINT64_C(0x9e3779b97f4a7c15);
    uint64_t access = ((uint64_t)status->st_uid << 32 | status->st_gid) * odd + status->st_mode;
    return hash_mix(hash_mix(above + (mount * odd + inode) * odd) + access * odd + folder->renamed);
}

uint64_t binding_lineage(const struct binding *folder)
{
    return extend_lineage(folder->lineage, (folder->status.st_dev << 20) + folder->mount.id, folder,
                          binding_is_foreign(folder) ? 0 : folder->status.st_ino);
}

uint64_t binding_lasting_lineage(const struct binding *folder)
{
    bool is_counted = binding_is_foreign(folder) && folder->status.st_ino < COUNTED_INODE_MAX;
    return is_counted || !folder->mount.origin
               ? binding_lineage(folder)
               : extend_lineage(folder->lasting_lineage, folder->mount.origin, folder,
                                folder->status.st_ino);
}

bool binding_has_stamps(const struct binding *binding, const struct stat *status)
{
    const struct stat *own = &binding->status;
    return own->st_mode == status->st_mode && own->st_size == status->st_size &&
           nanoseconds(own->st_mtim) == nanoseconds(status->st_mtim) &&
           nanoseconds(own->st_ctim) == nanoseconds(status->st_ctim) &&
           (own->st_ino == status->st_ino || binding_is_foreign(binding));
}

/*
 * How long a second change could leave the stamps as they are. Lustre takes whole seconds from the
 * writer's clock, and GPFS may hold stamps back for minutes.
 */
static int64_t time_to_settle(const struct binding *binding)
{
    if (binding->mount.kind == FILESYSTEM_CLUSTER) {
        return 600 * SECOND;
    }
    return binding->status.st_ctim.tv_nsec ? SECOND : 2 * SECOND;
}

/* By our clock; or, if the server's is ahead, because we have seen them stand still. */
static bool stamps_have_settled(const struct binding *binding)
{
    int64_t changed = nanoseconds(binding->status.st_ctim);
    int64_t modified = nanoseconds(binding->status.st_mtim);
    int64_t since = modified > changed && modified <= binding->checked_at ? modified : changed;
    since = since < binding->first_seen ? since : binding->first_seen;
    return since <= binding->checked_at - time_to_settle(binding);
}

/* With a ctime that every change moves, an inode number that is used again is no trouble. */
static bool has_true_ctime(const struct binding *binding)
{
    return binding->mount.kind == FILESYSTEM_NFS || binding->mount.kind == FILESYSTEM_LOCAL;
}

/* `changed` is the last tick at which a member may have changed it, or a name on the way to it. */
static struct version version_of(const struct binding *binding, const char *path, uint64_t changed,
                                 struct change_counters *counters)
{
    const struct stat *status = &binding->status;
    bool by_path = binding->mount.kind == FILESYSTEM_FOREIGN || !binding->mount.origin;
    bool by_mount = !binding->mount.origin || nanoseconds(status->st_ctim) < MADE_UP_TIME_MAX;
    /* A member's `mv` or `cp -p` may leave the stamps of the path as they were. */
    uint64_t tick = larger(has_true_ctime(binding) ? 0 : changed, counters->discredited);
    uint64_t facts[] = {
        binding->mount.origin,
        binding_is_foreign(binding) ? 0 : status->st_ino,
        (uint64_t)status->st_size,
        (uint64_t)nanoseconds(status->st_mtim),
        (uint64_t)nanoseconds(status->st_ctim),
        status->st_mode,
        (uint64_t)status->st_uid << 32 | status->st_gid,
        by_path ? XXH3_64bits(path, strlen(path)) : 0,
        by_mount ? counters->identity.ticket + hash_mix(status->st_dev) + binding->mount.id : 0,
        tick ? counters->identity.ticket + tick : 0,
        binding->is_settled && binding->has_status ? 0 : binding_scope(binding, counters),
    };
    XXH128_hash_t hash = XXH3_128bits(facts, sizeof facts);
    return (struct version){hash.low64, hash.high64};
}

static bool links_are_quiet(const struct binding *binding, struct change_counters *counters)
{
    uint64_t links = dependency_of(DEPENDS_ON_LINKS, binding->status.st_dev);
    return !binding_has_hidden_links(binding) ||
           (!holds_exist(counters, links) &&
            invalidation_last(counters, links).tick <= binding->checked);
}

bool binding_complete(struct binding *binding, const struct binding *before, const char *path,
                      struct change_counters *counters)
{
    uint64_t renamed = watch(binding, counters, DEPENDS_ON_NAME);
    binding->renamed = larger(binding->renamed, renamed);
    if (!binding->is_missing) {
        uint64_t changed = watch(binding, counters, DEPENDS_ON_STATE);
        bool is_same =
            before && !before->is_missing && binding_has_stamps(before, &binding->status);
        binding->has_status = changed <= binding->checked && links_are_quiet(binding, counters);
        binding->first_seen = is_same ? before->first_seen : binding->checked_at;
        binding->is_settled = stamps_have_settled(binding);
        binding->version = version_of(binding, path, larger(changed, binding->renamed), counters);
    }
    return renamed <= binding->checked;
}
