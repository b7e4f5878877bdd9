/* Follows a path as the kernel does, name by name, from the table as far as it can. */
#ifndef SACACHE_STABLE_LOOKUP_H
#define SACACHE_STABLE_LOOKUP_H

#include "stable/entries.h"
#include "stable/folders.h"

enum lookup_mode {
    LOOKUP_WHOLE,
    LOOKUP_FOR_OPEN, /* the last name is deferred, if the real open can stand for its check */
    LOOKUP_PEEK,     /* it is deferred rather than asked about */
    LOOKUP_DISTRUST, /* a real call has contradicted the cache, so every name is checked */
};

struct lookup {
    /* The question. `path` may be NULL. */
    int folder;
    const char *path;
    bool follows; /* a link at its end */

    /* OUTCOME_MISS if the kernel was asked. With a reason to bypass, the rest means nothing. */
    enum outcome outcome;
    int error;        /* 0, ENOENT or ENOTDIR */
    bool has_status;  /* lookup_status has brought it up to date */
    bool is_deferred; /* nothing is known of the node but its place: see lookup_opened */
    struct node node;
    size_t length;
    char reached[STABLE_PATH_MAX]; /* the node's path */
};

/* False if the path does not end in a stable folder. Keeps errno, as does all that follows. */
bool lookup_in_mode(struct lookup *lookup, int folder, const char *path, bool follows,
                    enum lookup_mode mode);

static inline bool lookup_path(struct lookup *lookup, int folder, const char *path, bool follows)
{
    return lookup_in_mode(lookup, folder, path, follows, LOOKUP_WHOLE);
}

/* Asks the same question anew. Returns whether that lookup is good. */
bool lookup_again(struct lookup *lookup, enum lookup_mode mode);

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

/* The same, and the server has confirmed it, as it must before held contents are used. */
bool lookup_confirm(struct lookup *lookup);

/* After the real open: makes the node that of the descriptor's file, whose `status` it gives. */
bool lookup_opened(struct lookup *lookup, int fd, struct status *status);

/* For a link: its target, unterminated. 0 if the lookup is no longer good. */
size_t lookup_target(struct lookup *lookup, char *to, size_t room);

/*
 * Verification has found a difference. Reports that, unless a member has changed something since.
 */
void lookup_mismatch(const struct lookup *lookup, const struct memo_function *function);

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
