/* What every question about a path shares: ask the table, else the kernel, and store. */
#ifndef SACACHE_PATHS_QUERY_H
#define SACACHE_PATHS_QUERY_H

#include "admission/admission.h"
#include "runtime/errno_effect.h"
#include "runtime/memo.h"
#include "runtime/real.h"
#include "stable/folders.h"
#include "watch/events.h"

enum {
    QUERY_TEXT_MAX = 1024 /* longer paths and answers are bypassed, to keep stack frames small */
};

struct query;

enum question {
    ASK_ACCESS,
    ASK_STAT,
    ASK_STATX,
    ASK_TARGET,
    ASK_REAL_PATH,
};

/* One kind of answer. */
struct answer_kind {
    enum question question;
    size_t size_max;

    /* Optional. The bytes that the real call gave besides its result, or NULL. `error` is its
     * errno. */
    const void *(*bytes)(const struct query *query, long result, int error, size_t *size);

    /* Optional. OUTCOME_MISS or a reason not to keep them; and the regular file they describe. */
    enum outcome (*inspect)(const void *bytes, uint64_t *identity);

    size_t access_time; /* the offset of that field, in which right answers may differ; or 0 */

    /* Optional, in place of a copy to `out`. False if memory ran out. */
    bool (*replay)(struct query *query, const void *bytes, size_t size);
};

struct query {
    struct memo_function *function;
    const struct answer_kind *kind;
    long (*real)(struct query *query); /* returns -1 for a failure */
    const char *path;
    void *out;
    size_t detail; /* a mode, a mask, a size or a version */
    size_t room;   /* for the check of a fortified call */
    int folder;
    int flags;
    bool follows; /* a link at the end of the path */
    bool unusual; /* only the real call can judge the arguments */
};

extern struct admission path_account;

/* It calls nothing, since after a system call each further page touched is a miss in the TLB. */
static inline uint32_t query_cheap_hash(const char *path)
{
    uint32_t hash = 0;
    for (; path[0] && path[1]; path += 2) {
        uint16_t pair;
        memcpy(&pair, path, sizeof pair);
        hash = (hash << 13 | hash >> 19) + pair;
    }
    return hash + (unsigned char)*path;
}

/* If false, the call has been counted as need be: make the real one. */
ALWAYS_INLINE bool query_is_wanted(struct memo_function *function, const char *path)
{
    if (!memo_active(function)) {
        return false;
    }
    if (path && admission_mode(&path_account) == ADMISSION_BYPASSING &&
        !admission_samples(query_cheap_hash(path))) {
        memo_count(function, BYPASS_UNPROFITABLE);
        return false;
    }
    return true;
}

/* The same for a wrapper, since a stable folder needs no function to be selected. */
ALWAYS_INLINE bool query_may_be_wanted(struct memo_function *function, const char *path)
{
    return stable_is_on() || query_is_wanted(function, path);
}

/* Answers as the real call would, errno included. Chosen at start-up, to spare each hit a test. */
__attribute__((visibility("hidden"))) extern long (*query_answer)(struct query *query);

/* The same with no stable folders, and while profiling. */
long query_answer_by_group(struct query *query);
long query_profile(struct query *query);

/*
 * The same, if the path ends in a stable folder. If not, it returns false and has counted nothing.
 */
bool query_answer_stable(struct query *query, long *result);

/* Gives the caller a remembered answer. `error` is for errno_replay. */
long query_replay(struct query *query, long result, int error, const void *bytes, size_t size);

/* After a hit, and before it is replayed: see ADMISSION_PROBE. */
void query_probe(struct admission *account, struct query *query);

/*
 * Defines a wrapper that returns a number. Its parameters are named after the members of a query,
 * and what follows `arguments` fills those in, but for the path.
 */
#define WRAP_QUERY(type, name, builtin, parameters, arguments, ...)                                \
    static long real_##name(struct query *query)                                                   \
    {                                                                                              \
        const char *path = query->path;                                                            \
        __attribute__((unused)) void *out = query->out;                                            \
        __attribute__((unused)) size_t detail = query->detail, room = query->room;                 \
        __attribute__((unused)) int folder = query->folder, flags = query->flags;                  \
        return WITH_BARRIER(CALL_REAL(name, arguments));                                           \
    }                                                                                              \
    EXPORT type name parameters                                                                    \
    {                                                                                              \
        if (!query_may_be_wanted(MEMO_BUILTIN(builtin), path)) {                                   \
            return (type)WITH_BARRIER(CALL_REAL(name, arguments));                                 \
        }                                                                                          \
        return (type)query_answer(&(struct query){                                                 \
            .function = MEMO_BUILTIN(builtin), .real = real_##name, .path = path, __VA_ARGS__});   \
    }

#endif
