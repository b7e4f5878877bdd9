/* What is known of one name in a stable folder, and what that knowledge depends on. */
#ifndef SACACHE_STABLE_NODE_H
#define SACACHE_STABLE_NODE_H

#include "runtime/digest.h"
#include "runtime/file_status.h"
#include "runtime/filesystems.h"
#include "stable/subjects.h"

#include <sys/stat.h>
#include <sys/sysmacros.h>

enum {
    STABLE_PATH_MAX = 1024 /* longer paths are not cached, to keep stack frames small */
};

/* As the table holds it. The type, and a folder's mode and owner, hold even if the state is old. */
struct entry {
    uint64_t state; /* the node_state for which `status` is right, or 0 */
    int32_t error;  /* 0 or ENOENT */
    uint32_t filesystem;
    uint64_t mount; /* filesystem_connection, on a foreign file system */
    struct stat status;
};

struct node {
    struct wide_digest place; /* its path, with no links or dots */
    uint64_t by_path;         /* for its subjects */
    uint64_t by_parent;
    uint64_t ancestry; /* the viewpoint, and the generations of the trees above it */
    uint64_t route;    /* of those trees and its own: see route_past */
    uint64_t tree;     /* its own, as it stood before `entry` was found */
    uint64_t binding;  /* the node_binding under which `entry` was found */
    bool inside;       /* a stable folder, rather than on the way to one */
    struct entry entry;
};

/* Mixes generations. It is 0, as they are, if either is being changed. */
static inline uint64_t generations_join(uint64_t one, uint64_t other)
{
    return one && other ? hash_mix(hash_mix(one) + other) | 1 : 0;
}

static inline uint64_t node_generation(enum aspect aspect, uint64_t one, uint64_t other)
{
    return generations_join(subject_generation(subject_of(aspect, one)),
                            subject_generation(subject_of(aspect, other)));
}

/* Extends a route, which begins as 1. Unlike an ancestry, it can be worked out from a path's text.
 */
static inline uint64_t route_past(uint64_t route, uint64_t by_path)
{
    return generations_join(route, subject_generation(subject_of(ASPECT_TREE, by_path)));
}

static inline uint64_t node_identity(const struct node *node)
{
    return file_identity(node->entry.status.st_dev, node->entry.status.st_ino);
}

static inline uint64_t node_binding(const struct node *node)
{
    return node_generation(ASPECT_NAME, node->by_path, node->by_parent);
}

/* Whether its inode number may change, and differ from one of its names to another. */
static inline bool node_is_foreign(const struct node *node)
{
    return node->entry.filesystem == FILESYSTEM_FOREIGN && major(node->entry.status.st_dev) == 0;
}

static inline bool node_is_remote(const struct node *node)
{
    return node->entry.filesystem == FILESYSTEM_NFS ||
           node->entry.filesystem == FILESYSTEM_CLUSTER || node_is_foreign(node);
}

/* Changes with its status, contents or listing. */
static inline uint64_t node_state(const struct node *node)
{
    const struct stat *status = &node->entry.status;
    uint64_t state = node_generation(ASPECT_STATE, node->by_path, node_identity(node));
    if (node_is_foreign(node) && !S_ISDIR(status->st_mode) && status->st_nlink > 1) {
        state =
            generations_join(state, subject_generation(subject_of(ASPECT_LINKS, status->st_dev)));
    }
    return generations_join(state, subject_generation(SUBJECT_EVERYTHING));
}

static inline bool node_is_current(const struct node *node)
{
    return node->entry.state && node_state(node) == node->entry.state;
}

#endif
