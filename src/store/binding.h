/*
 * A binding is what a path led to, and when that was checked. It may go stale at any time. Doubt
 * deletes nothing and decides nothing: it makes the next use ask the server.
 */
#ifndef SACACHE_STORE_BINDING_H
#define SACACHE_STORE_BINDING_H

#include "record/filesystem_kind.h"
#include "store/holds.h"
#include "store/version.h"

#include <sys/sysmacros.h>

/* What has a place in a binding because it is the same for all files of a mount. */
struct mount_traits {
    uint64_t origin; /* the same after a remount */
    uint64_t id;     /* not so, where the kernel can tell */
    uint8_t kind;    /* an enum filesystem */
    bool stamps_vouch_for_names;
    uint8_t padding[6];
};

/* As the table holds it. */
struct binding {
    uint64_t checked;         /* the tick before the kernel was asked */
    int64_t checked_at;       /* the same by the calendar, in nanoseconds */
    int64_t first_seen;       /* with these stamps, likewise */
    uint64_t lineage;         /* the binding_lineage of its folder then */
    uint64_t lasting_lineage; /* the same, by binding_lasting_lineage */
    uint64_t voucher;         /* the binding_voucher of its folder then */
    uint64_t renamed;         /* the last tick at which its name, or one above, may have changed */
    uint64_t by_path;         /* its name, for its dependencies */
    uint64_t by_parent;
    struct version version;
    struct mount_traits mount;
    bool is_missing;
    bool is_confirmed; /* it came from the server, and not from the client's cache of attributes */
    bool is_settled;   /* a further change would move its stamps. If not, the version is unique */
    bool has_status;   /* no member was changing it. The type, and a folder's mode, hold anyway */
    bool is_mount_root;
    uint8_t padding[3];
    struct stat status;
};

/* Which checks a process trusts. */
struct trust {
    struct change_counters *counters;
    uint64_t run_start;   /* a tick */
    bool outlasts_mounts; /* a remount casts no doubt: the folders are immutable, and stored on disk
                           */
    uint64_t period;      /* SACACHE_REVALIDATE, in nanoseconds or one of these two */
};

#define REVALIDATE_AT_START UINT64_C(0)
#define REVALIDATE_NEVER UINT64_MAX

static inline bool trust_needs_calendar(const struct trust *trust)
{
    return trust->period != REVALIDATE_AT_START && trust->period != REVALIDATE_NEVER;
}

static inline bool trust_covers(const struct trust *trust, int64_t checked_at, int64_t now)
{
    return !trust_needs_calendar(trust) || (uint64_t)(now - checked_at) < trust->period;
}

/* Whether its check is recent enough. `now` matters only if trust_needs_calendar. */
static inline bool binding_is_recent(const struct binding *binding, const struct trust *trust,
                                     int64_t now)
{
    bool outlasts_run = trust->period == REVALIDATE_NEVER ||
                        (trust->period != REVALIDATE_AT_START && binding->is_confirmed);
    return (outlasts_run || binding->checked >= trust->run_start) &&
           trust_covers(trust, binding->checked_at, now);
}

/* The same, and nothing has cast doubt on everything since. */
static inline bool binding_is_fresh(const struct binding *binding, const struct trust *trust,
                                    int64_t now)
{
    return binding->checked >= trust->counters->doubted && binding_is_recent(binding, trust, now);
}

/* Whether its inode number may change, and differ from one of its names to another. */
static inline bool binding_is_foreign(const struct binding *binding)
{
    return binding->mount.kind == FILESYSTEM_FOREIGN && major(binding->status.st_dev) == 0;
}

static inline bool binding_is_remote(const struct binding *binding)
{
    return binding->mount.kind == FILESYSTEM_FOREIGN
               ? binding_is_foreign(binding)
               : filesystem_is_remote((enum filesystem)binding->mount.kind);
}

/* A member may change it by another name, whose inode number does not give that away. */
static inline bool binding_has_hidden_links(const struct binding *binding)
{
    return binding_is_foreign(binding) && !S_ISDIR(binding->status.st_mode) &&
           binding->status.st_nlink > 1;
}

static inline uint64_t binding_identity(const struct binding *binding)
{
    return file_identity(binding->status.st_dev, binding->status.st_ino);
}

#define TICK_HELD UINT64_MAX

/* When a member last changed its name, or its state: at most this tick, or TICK_HELD. */
struct last_change binding_last_change(const struct binding *binding,
                                       struct change_counters *counters, enum dependency_kind kind);

/* Whether no member has changed that since the check, nor is doing so. */
static inline bool binding_is_untouched(const struct binding *binding,
                                        struct change_counters *counters, enum dependency_kind kind)
{
    return (kind == DEPENDS_ON_NAME || binding->has_status) &&
           (binding->checked >= counters->latest ||
            binding_last_change(binding, counters, kind).tick <= binding->checked);
}

/* Of a folder. While it stays the same, names in it are looked up in the same place. */
uint64_t binding_lineage(const struct binding *folder);

/* The same, but a remount or a restart leaves it alone, unless that changes inode numbers. */
uint64_t binding_lasting_lineage(const struct binding *folder);

/* Of a folder. While it stays the same and not 0, so do the names in it. */
static inline uint64_t binding_voucher(const struct binding *folder)
{
    return folder->mount.stamps_vouch_for_names && folder->is_settled && folder->has_status
               ? folder->version.low
               : 0;
}

/*
 * Works out the rest, once the kernel has given the status and all above `version` but `first_seen`
 * is filled in; `renamed` as for its folder. `before` is the one that it replaces, or NULL. Returns
 * false if a member changed the name meanwhile, and then it is good for nothing.
 */
bool binding_complete(struct binding *binding, const struct binding *before, const char *path,
                      struct change_counters *counters);

/* Whether two statuses are of one file, unchanged, as far as the file system lets us tell. */
bool binding_has_stamps(const struct binding *binding, const struct stat *status);

/* Another version, for what holds only as long as `scope` does. */
static inline struct version version_within(struct version version, uint64_t scope)
{
    return (struct version){hash_mix(version.low + scope), hash_mix(version.high ^ scope)};
}

/* A scope that no other check has had. */
static inline uint64_t binding_scope(const struct binding *binding,
                                     const struct change_counters *counters)
{
    return hash_mix(counters->identity.ticket + binding->checked) | 1;
}

#endif
