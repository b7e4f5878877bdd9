/* What the lookups of users and hosts share: ask the table, else the name service, and store. */
#ifndef SACACHE_NAMES_LOOKUP_H
#define SACACHE_NAMES_LOOKUP_H

#include "admission/admission.h"
#include "names/packet.h"
#include "runtime/errno_effect.h"
#include "runtime/memo.h"
#include "watch/generations.h"

/* Room for the longest host name (255) or user name (256) and the other arguments. */
#define LOOKUP_KEY_MAX 384
#define LOOKUP_VALUE_ON_STACK 4096

/* Marks the space of a key that holds a thread's id. */
#define LOOKUP_OF_THREAD UINT32_C(0x80000000)

/* One kind of lookup. `call` is its arguments and its result. */
struct lookup_kind {
    /* Adds all that the answer depends on, but for the number given to lookup_answer. */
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

    size_t incidental; /* bytes at the start of a packed answer in which right answers may differ */
    size_t probe_size; /* of `call`, if a copy of it may be asked for ADMISSION_PROBE; or 0 */
};

/* Counts the call if `verdict` is a reason to bypass it rather than OUTCOME_MISS. */
static inline bool lookup_is_bypassed(struct memo_function *function, enum outcome verdict)
{
    if (verdict != OUTCOME_MISS) {
        memo_count(function, verdict);
    }
    return verdict != OUTCOME_MISS;
}

extern struct admission lookup_account;

struct lookup {
    struct memo_function *function;
    const struct lookup_kind *kind;
    void *call;
    uint64_t services;
    struct packet key;
};

/* The slow ways to complete a call. `stored` is the value of a hit, whole. */
void lookup_bypass(const struct lookup *lookup, enum outcome reason);
void lookup_answer_slowly(const struct lookup *lookup);
void lookup_ask_and_store(const struct lookup *lookup, struct stopwatch of_the_miss);
void lookup_ask_and_compare(const struct lookup *lookup, const struct packet *stored);

/*
 * The way of a hit follows. It is inline, with `kind` a constant, since calls between its steps
 * would cost as much as the table does.
 */

/* False on a miss. A hit that cannot be replayed is answered as one to verify. */
ALWAYS_INLINE bool lookup_recall(const struct lookup *lookup, const struct lookup_kind *kind,
                                 char *bytes, size_t room)
{
    size_t size;
    if (!memo_get(lookup->function, lookup->key.bytes, lookup->key.size,
                  &(struct excerpt){bytes, 0, room}, &size) ||
        size > room) {
        return false;
    }
    memo_count(lookup->function, OUTCOME_HIT);
    struct packet value = {bytes, size, 0};
    int error;
    PACKET_TAKE(&value, error);
    if ((settings.verify && memo_should_verify()) || !kind->replay(lookup->call, &value)) {
        lookup_ask_and_compare(lookup, &(struct packet){bytes, size, size});
    } else {
        errno_replay(error);
    }
    return true;
}

/* The buffer is given up afterwards, so as not to lie beneath the real call's own large frames. */
ALWAYS_INLINE bool lookup_recall_small(const struct lookup *lookup, const struct lookup_kind *kind)
{
    uint64_t words[settings.table.entry_size / sizeof(uint64_t) + 1];
    return lookup_recall(lookup, kind, (char *)words, sizeof words);
}

/*
 * A key is made before the real call. Its head is two whole words, with which the table is fastest.
 * The period and the services' generation both only grow, so their sum stands for the pair.
 */
ALWAYS_INLINE void lookup_begin_key(struct lookup *lookup, enum builtin function, uint64_t period,
                                    uint32_t number)
{
    uint32_t thread = generations.threads_differ ? lock_self() : 0;
    uint32_t space = function | (thread ? LOOKUP_OF_THREAD : 0);
    uint64_t *head = (uint64_t *)lookup->key.bytes;
    head[0] = (uint64_t)number << 32 | space;
    head[1] = period + lookup->services;
    lookup->key.size = 2 * sizeof *head;
    if (thread) {
        PACKET_PUT(&lookup->key, thread);
    }
}

/* Completes `call` and errno, one way or another. Only for an active function. */
ALWAYS_INLINE void lookup_answer(enum builtin function, const struct lookup_kind *kind, void *call,
                                 uint32_t number)
{
    uint64_t key[LOOKUP_KEY_MAX / sizeof(uint64_t)];
    uint64_t period = generations_period();
    struct lookup lookup = {
        &memo_builtins[function], kind, call, generations.services, {(char *)key, sizeof key, 0}};
    lookup_begin_key(&lookup, function, period, number);
    kind->identify(call, &lookup.key);
    if (!period || !packet_fits(&lookup.key)) {
        lookup_bypass(&lookup, period ? BYPASS_ARGUMENTS : BYPASS_TTL_ZERO);
    } else if (UNLIKELY(settings.table.entry_size > LOOKUP_VALUE_ON_STACK ||
                        !admission_is_routine(&lookup_account))) {
        lookup_answer_slowly(&lookup);
    } else if (lookup_recall_small(&lookup, kind)) {
        admission_note_routine_hit(&lookup_account);
    } else {
        lookup_ask_and_store(&lookup, (struct stopwatch){0});
    }
}

#endif
