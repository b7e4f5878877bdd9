/* getgrouplist: the groups of a user. */
#include "names/lookup.h"
#include "runtime/real.h"

#include <grp.h>

struct call {
    const char *user;
    gid_t group;
    gid_t *groups;
    int room;
    int count; /* all that the user has, even if they do not fit */
    int status;
};

static inline void identify(const void *context, struct packet *key)
{
    const struct call *call = context;
    PACKET_PUT(key, call->room);
    packet_put_string(key, call->user);
}

static void ask(void *context)
{
    struct call *call = context;
    call->count = call->room;
    call->status = REAL(getgrouplist)(call->user, call->group, call->groups, &call->count);
}

static size_t bytes_given(const struct call *call)
{
    int given = call->count < call->room ? call->count : call->room;
    return given > 0 ? (size_t)given * sizeof(gid_t) : 0;
}

/* "Too many" is an answer: programs ask with no room to learn how much they need. */
static enum outcome pack(const void *context, int error, struct packet *value)
{
    const struct call *call = context;
    /* A service that fails is skipped without a word, and errno is the only trace of it. */
    if ((call->status < 0 && call->count <= call->room) || error == EAGAIN || error == EINTR ||
        error == EIO || error == ETIMEDOUT) {
        return BYPASS_FAILED;
    }
    PACKET_PUT(value, call->status);
    PACKET_PUT(value, call->count);
    packet_put(value, call->groups, bytes_given(call));
    return OUTCOME_MISS;
}

static inline bool replay(void *context, struct packet *value)
{
    struct call *call = context;
    PACKET_TAKE(value, call->status);
    PACKET_TAKE(value, call->count);
    if (bytes_given(call)) {
        packet_take(value, call->groups, bytes_given(call));
    }
    return true;
}

EXPORT int getgrouplist(const char *user, gid_t group, gid_t *groups, int *count)
{
    static const struct lookup_kind kind = {identify, ask, pack, replay, 0, 0};
    if (!memo_active(MEMO_BUILTIN(getgrouplist))) {
        return REAL(getgrouplist)(user, group, groups, count);
    }
    struct call call = {.user = user, .group = group, .groups = groups, .room = *count};
    lookup_answer(BUILTIN_getgrouplist, &kind, &call, group);
    *count = call.count;
    return call.status;
}
