/*
 * Tells all members of a change that this one makes. Whatever the call may affect is held before
 * it, so that nothing is cached meanwhile, nor ever if the process dies in the call.
 */
#ifndef SACACHE_STABLE_CHANGES_H
#define SACACHE_STABLE_CHANGES_H

#include "stable/subjects.h"

enum change_kind {
    CHANGE_NEW_NAME,   /* the call fails if the name is taken */
    CHANGE_NEW_FOLDER, /* the same, but it often is */
    CHANGE_NAME,       /* it may be made, removed or replaced */
    CHANGE_STATE,      /* the file's contents, times or count of links */
    CHANGE_ACCESS,     /* its mode, owner or access control list */
    CHANGE_OR_CREATE,  /* CHANGE_STATE if it exists, and else CHANGE_NEW_NAME */
};

enum {
    CHANGE_SUBJECTS_MAX = 20 /* enough for two paths */
};

/* Set `count` to 0 to begin. */
struct change {
    unsigned count;
    uint64_t subjects[CHANGE_SUBJECTS_MAX];
};

/* Before the call. `flags` are those of fstatat; "" stands for the descriptor. All keep errno. */
void changes_add(struct change *change, enum change_kind kind, int folder, const char *path,
                 int flags);

/* After it. `error` is 0 or its errno. */
void changes_end(struct change *change, int error);

/* In place of that, where the change will come at a time that we never learn. */
void changes_abandon(const struct change *change);

/* Whether the file that the call has opened is one that it was known to change. */
bool changes_cover(const struct change *change, int fd);

/* If not, it may be new, and under another name than was given, as by mkstemp or through a link. */
void changes_note_created(int fd);

/*
 * A file stays held while a descriptor can write to it, so the writes need no announcement, by
 * whatever means they come. A hold is one of these, a device bit plus HOLD_DEVICE, or a subject.
 */
enum {
    HOLD_UNKNOWN,
    HOLD_NEEDLESS,
    HOLD_DEVICE, /* needless, until a stable folder is found on that device */
};

uint64_t changes_hold(int fd);

/* Before exec, and for good: the next program may be no member, and outlive its parent's hold. */
void changes_hold_inheritable(void);

static inline bool hold_is_taken(uint64_t hold)
{
    return hold & SUBJECT_HASHED;
}

static inline bool hold_is_due(uint64_t hold)
{
    return hold == HOLD_UNKNOWN || (hold >= HOLD_DEVICE && !hold_is_taken(hold) &&
                                    subjects_have_device_bit((unsigned)(hold - HOLD_DEVICE)));
}

#endif
