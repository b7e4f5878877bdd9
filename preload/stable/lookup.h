/* Follows a path as the kernel does, name by name, from the table as far as it can. */
#ifndef SACACHE_STABLE_LOOKUP_H
#define SACACHE_STABLE_LOOKUP_H

#include "stable/folders.h"
#include "stable/records.h"

struct lookup {
    /* The question. `path` may be NULL. */
    int folder;
    const char *path;
    bool follows; /* a link at its end */

    /* OUTCOME_MISS if the kernel was asked. With a reason to bypass, the rest means nothing. */
    enum outcome outcome;
    int error;       /* 0, ENOENT or ENOTDIR */
    bool has_status; /* lookup_status has brought it up to date */
    struct node node;
    size_t length;
    char reached[STABLE_PATH_MAX]; /* the node's path */
};

/* False if the path does not end in a stable folder. Keeps errno, as does all that follows. */
bool lookup_path(struct lookup *lookup, int folder, const char *path, bool follows);

static inline bool lookup_is_good(const struct lookup *lookup)
{
    return lookup->outcome < BYPASS_FIRST;
}

static inline void lookup_note(struct lookup *lookup, enum outcome outcome)
{
    lookup->outcome = outcome > lookup->outcome ? outcome : lookup->outcome;
}

/* For a node that exists: brings its status up to date. Returns lookup_is_good. */
bool lookup_status(struct lookup *lookup);

/* For a link: its target, unterminated. 0 if the lookup is no longer good. */
size_t lookup_target(struct lookup *lookup, char *to, size_t room);

/* The real call has contradicted it. Reports that, unless a member has changed something since. */
void lookup_contradicted(const struct lookup *lookup, const struct memo_function *function);

extern atomic_bool lookup_met_server;
extern atomic_bool lookup_met_foreign;

/* Whether any path so far has led to a network or FUSE mount. */
static inline bool lookup_has_met_server(void)
{
    return lookup_met_server;
}

/*
 * FUSE may give a file another inode number once the kernel has forgotten it, and programs compare
 * stat with fstat. From what the kernel says of a descriptor, this finds the number that stat
 * gives.
 */
uint64_t lookup_known_number(int fd, uint64_t device, uint32_t mode, uint64_t number);

static inline void lookup_renumber(int fd, struct stat *status)
{
    if (__builtin_expect(lookup_met_foreign, false)) {
        status->st_ino = lookup_known_number(fd, status->st_dev, status->st_mode, status->st_ino);
    }
}

void lookup_forget_cwd(void);

#endif
