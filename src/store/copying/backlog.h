/*
 * The files that members have posted to a store's agent. It is a bounded queue in a segment, whose
 * ticket is in the file that the agent locks. Nothing here allocates or changes errno.
 */
#ifndef SACACHE_STORE_COPYING_BACKLOG_H
#define SACACHE_STORE_COPYING_BACKLOG_H

#include "record/segment.h"
#include "store/contents/store.h"

#include <stdatomic.h>

/* A change to these structs that keeps their size needs another STORE_AGENT_FILE. */
enum {
    BACKLOG_SLOTS = 1024,
    BACKLOG_PATH_MAX = 1024,
    BACKLOG_SERVERS = 16,
};

enum post_kind {
    POST_OPENED,   /* it is small, and was used without being read through */
    POST_REOPENED, /* it is larger, and is opened time and again */
    POST_MAPPED,
    POST_LIBRARY, /* the dynamic linker is about to map it */
};

struct post {
    struct store_key key;
    uint32_t kind;
    uint32_t is_foreign; /* its inode number may change, and an open may drop its cached pages */
    struct stat status;
    char path[BACKLOG_PATH_MAX]; /* absolute, with no links */
};

enum slot_state {
    SLOT_FREE,
    SLOT_FILLING,
    SLOT_POSTED,
    SLOT_OPEN,      /* the agent has the file open, or is opening it */
    SLOT_WATCHED,   /* the same, and it takes all pages that the kernel gets */
    SLOT_WITHDRAWN, /* the same, and it is to close it at once */
};

struct backlog_slot {
    _Atomic int32_t mapper; /* the process that last mapped it; 0 once that has let go */
    int64_t posted_at;      /* by backlog_now */
    struct post post;
};

/* Members' real calls to a server. One that is killed in a call leaves the two apart. */
struct server_calls {
    _Alignas(64) _Atomic uint32_t begun;
    _Atomic uint32_t ended;
};

struct backlog {
    struct segment identity;
    _Atomic uint32_t news;         /* a futex, which moves at each change that the agent must see */
    _Atomic uint32_t end;          /* no slot from here on has been used */
    _Atomic int64_t members_delay; /* nanoseconds that they have spent on the agent's work */
    struct server_calls calls[BACKLOG_SERVERS];
    _Atomic uint8_t states[BACKLOG_SLOTS];
    _Atomic uint32_t tags[BACKLOG_SLOTS]; /* of the keys, so that a search touches few pages */
    struct backlog_slot slots[BACKLOG_SLOTS];
};

/* The descriptor of the lock file, or minus the error. */
long backlog_open_lock(const struct store *store, bool create);

/* NULL if there is none within reach. */
struct backlog *backlog_join(long lock);

/* For whoever has just got the lock. It carries on the last agent's, if that is still there. */
struct backlog *backlog_take_over(long lock);

/* The agent has gone, so no file is open. */
void backlog_abandon(struct backlog *backlog);

/* The slots below this may be in use. */
uint32_t backlog_end(const struct backlog *backlog);
bool backlog_is_empty(const struct backlog *backlog);

/* Never waits. A full backlog drops it. */
void backlog_post(struct backlog *backlog, const struct post *post);

bool backlog_is_watched(const struct backlog *backlog, struct store_key key);

/* This process has let go of its mapping. */
void backlog_release(struct backlog *backlog, struct store_key key);

/*
 * Before a file is removed: NFS and FUSE would keep it under a hidden name while the agent has it
 * open, and its folder could not be removed. Waits a moment for the close.
 */
void backlog_withdraw(struct backlog *backlog, uint64_t device, int64_t size, int64_t modified);

static inline bool backlog_move(struct backlog *backlog, uint32_t slot, enum slot_state from,
                                enum slot_state to)
{
    return atomic_compare_exchange_strong(&backlog->states[slot], &(uint8_t){(uint8_t)from},
                                          (uint8_t)to);
}

uint32_t backlog_server_of(uint64_t device);

void backlog_wake(struct backlog *backlog);

/* Until `news` has moved on from `seen`, or for that many nanoseconds if they are not negative. */
void backlog_wait(struct backlog *backlog, uint32_t seen, int64_t nanoseconds);

/* The monotonic clock in nanoseconds, past any library that fakes it. */
int64_t backlog_now(void);

/*
 * How long copying may delay the end of what has run for so long: a second, or 5% if that is more.
 */
static inline int64_t backlog_delay_allowed(int64_t elapsed)
{
    const int64_t second = 1000000000;
    return elapsed / 20 > second ? elapsed / 20 : second;
}

#endif
