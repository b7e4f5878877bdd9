/* One name in a stable folder or on the way to one, as this process sees it. */
#ifndef SACACHE_STABLE_NODE_H
#define SACACHE_STABLE_NODE_H

#include "runtime/digest.h"
#include "runtime/file_status.h"
#include "stable/membership.h"

enum {
    STABLE_PATH_MAX = 1024 /* longer paths are not cached, to keep stack frames small */
};

struct node {
    struct wide_digest place; /* its path, with no links or dots */
    uint64_t viewpoint;
    uint64_t lineage;     /* of a folder: its binding_lineage */
    int64_t oldest_check; /* of the folders down to it */
    bool inside;          /* a stable folder, rather than on the way to one */
    bool is_nested;       /* so is its folder */
    struct binding binding;
};

static inline bool node_is_foreign(const struct node *node)
{
    return binding_is_foreign(&node->binding);
}

static inline bool node_is_remote(const struct node *node)
{
    return binding_is_remote(&node->binding);
}

static inline size_t node_size(const struct node *node)
{
    return (size_t)node->binding.status.st_size;
}

/* Whether its status and version may be used with no check, once a walk has led to it. */
static inline bool node_status_is_current(const struct node *node)
{
    return binding_is_fresh(&node->binding, &trust, trust_now()) &&
           binding_is_untouched(&node->binding, trust.counters, DEPENDS_ON_STATE);
}

/* The same, for one that was found some time ago. */
static inline bool node_is_current(const struct node *node)
{
    return node_status_is_current(node) &&
           binding_is_untouched(&node->binding, trust.counters, DEPENDS_ON_NAME);
}

/* Whether it may be the file that the kernel has found. */
static inline bool node_may_be(const struct node *node, const struct status *status)
{
    return node->binding.status.st_dev == status->stamps.device &&
           (node->binding.status.st_ino == status->stamps.inode || node_is_foreign(node));
}

#endif
