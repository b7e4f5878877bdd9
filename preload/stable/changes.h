/*
 * Tells all members of a change that this one makes. Whatever the call may affect is held before
 * it, so that nothing is cached meanwhile, nor trusted if the process dies in the call.
 */
#ifndef SACACHE_STABLE_CHANGES_H
#define SACACHE_STABLE_CHANGES_H

#include "runtime/file_status.h"
#include "stable/membership.h"

enum change_kind {
    CHANGE_NEW_NAME,   /* the call fails if the name is taken */
    CHANGE_NEW_FOLDER, /* the same, but it often is */
    CHANGE_NAME,       /* it may be removed */
    CHANGE_REPLACE,    /* it may be made, or given to another file */
    CHANGE_STATE,      /* the file's contents, times or count of links */
    CHANGE_ACCESS,     /* its mode, owner or access control list */
    CHANGE_APPEND,     /* CHANGE_STATE if it exists, and else CHANGE_NEW_NAME */
    CHANGE_OVERWRITE,  /* the same, and what it held may be lost */
};

enum {
    CHANGE_DEPENDENCIES_MAX = 16 /* enough for two paths */
};

/* Set `count` to 0 to begin. */
struct change {
    unsigned count;
    int folder; /* with `path`, the last that was added */
    const char *path;
    uint64_t owner;
    uint64_t dependencies[CHANGE_DEPENDENCIES_MAX]; /* 0 stands for everything */
    struct path_record
        *records[CHANGE_DEPENDENCIES_MAX]; /* only while profiling, and mostly NULL */
    uint16_t holds[CHANGE_DEPENDENCIES_MAX];
};

/* Before the call. `flags` are those of fstatat; "" stands for the descriptor. All keep errno. */
void changes_add(struct change *change, enum change_kind kind, int folder, const char *path,
                 int flags);

/*
 * If so, an open is announced only afterwards, from its descriptor: to look the name up first would
 * be a request. A link or a bind mount may still take it into a stable folder.
 */
bool changes_lie_outside(int folder, const char *path, int flags);

/* After it. `error` is 0 or its errno. */
void changes_end(struct change *change, int error);

/* Whether the file that the call has opened is one that it was known to change. */
bool changes_cover(const struct change *change, int fd);

/* If not, it may be new, and under another name than was given, as by mkstemp or through a link. */
void changes_note_created(int fd);

/* Whether a stable folder lies on its mount. The arguments are those that gave `status`. */
bool changes_concern(int folder, const char *path, const struct status *status);

/* Whether the file may have other names, which FUSE gives other inode numbers. */
bool changes_reach_hidden_links(int folder, const char *path, const struct status *status);

#endif
