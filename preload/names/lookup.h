/* What the lookups of users and hosts share: ask the table, else the name service, and store. */
#ifndef SACACHE_NAMES_LOOKUP_H
#define SACACHE_NAMES_LOOKUP_H

#include "names/packet.h"
#include "paths/errno_watch.h"
#include "runtime/memo.h"

/* Room for the longest host name (255) or user name (256) and the other arguments. */
#define LOOKUP_KEY_MAX 384

/* One kind of lookup. `call` is its arguments and its result. */
struct lookup_kind {
    /* Adds every argument that the answer depends on. */
    void (*identify)(const void *call, struct packet *key);

    /* Makes the real call. */
    void (*ask)(void *call);

    /*
     * Follows every `ask` and writes down its answer, equal answers as equal bytes. `error` is
     * what it left in errno. Returns OUTCOME_MISS, or the reason not to keep the answer.
     */
    enum outcome (*pack)(const void *call, int error, struct packet *value);

    /* Gives the caller a packed answer. False, with nothing left behind, if memory ran out. */
    bool (*replay)(void *call, struct packet *value);
};

/* Counts the call if `verdict` is a reason to pass it by rather than OUTCOME_MISS. */
static inline bool lookup_declines(struct memo_function *function, enum outcome verdict)
{
    if (verdict != OUTCOME_MISS) {
        memo_count(function, verdict);
    }
    return verdict != OUTCOME_MISS;
}

/* Completes `call` and errno, one way or the other. Only for an active function. */
void lookup(struct memo_function *function, const struct lookup_kind *kind, void *call);

#endif
