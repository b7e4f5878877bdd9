/*
 * When each thing last changed. A dependency is a hash that stands for something that a member can
 * change. Each is one twice over: by inode, which holds through any link, mount or namespace, and
 * by path, since FUSE renumbers inodes and a remount renumbers the device.
 */
#ifndef SACACHE_STORE_INVALIDATION_H
#define SACACHE_STORE_INVALIDATION_H

#include "store/change_counters.h"

#include <sys/stat.h>

enum dependency_kind {
    DEPENDS_ON_NAME,  /* which file a name stands for, and who may look beneath it */
    DEPENDS_ON_STATE, /* a file's status and contents, or a folder's status and listing */
    DEPENDS_ON_LINKS, /* on FUSE: that no file of the device with several names is being written */
};

/* `what` is a file_identity, a device, or one of the hashes below. Never 0. */
static inline uint64_t dependency_of(enum dependency_kind kind, uint64_t what)
{
    return hash_mix(what + kind) | UINT64_C(1) << 63;
}

/* A name in a folder, which is given by its identity or its path. Letter case is ignored. */
uint64_t hash_of_name(uint64_t folder, const char *name, size_t length);

/* An absolute path with no links or dots, as hash_of_name would reach it from 0, the root. */
uint64_t hash_of_path(const char *path);

/* FUSE may give each name of a file a number of its own. They still agree in size and mtime. */
static inline uint64_t hash_of_hard_links(uint64_t device, int64_t size, int64_t modified)
{
    return hash_mix(hash_mix(hash_mix(device) + (uint64_t)size) + (uint64_t)modified);
}

struct last_change {
    uint64_t tick;   /* it has not changed since */
    bool is_certain; /* it did change then. If not, that may have been something else */
};

struct last_change invalidation_last(struct change_counters *counters, uint64_t dependency);

/* The same tick. From now on, changes to other things leave it alone. */
uint64_t invalidation_watch(struct change_counters *counters, uint64_t dependency);

/* It has changed. */
void invalidate(struct change_counters *counters, uint64_t dependency);

/* It is about to. Only ends the fast path of those who watch it. */
void invalidation_alert(struct change_counters *counters, uint64_t dependency);
void invalidation_alert_all(struct change_counters *counters);

/* Anything may have changed. It costs each binding one check. */
void invalidation_doubt_all(struct change_counters *counters);

#endif
