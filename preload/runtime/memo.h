/*
 * The one memoizing path. An interceptor makes a key, asks here, and replays the result:
 *
 *     if (!memo_active(function)) return real(...);
 *     if (memo_get(function, &key, ...)) count a hit, and replay it unless memo_should_verify();
 *     else make the real call, and memo_remember(function, verdict, &key, ...);
 *
 * Everything here is safe in a signal handler, keeps errno and the floating-point state, and holds
 * no lock once it has returned. Each call of an active function is counted exactly once: by
 * memo_count, or by memo_remember.
 */
#ifndef SACACHE_RUNTIME_MEMO_H
#define SACACHE_RUNTIME_MEMO_H

#include "cache/table.h"
#include "record/catalog.h"
#include "record/run_counters.h"
#include "runtime/clock.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum memo_state {
    MEMO_OFF, /* not selected, or the library is not ready */
    MEMO_ON,
    MEMO_STOPPED, /* verification found a difference */
};

struct memo_function {
    _Atomic(enum memo_state) state;
    uint16_t number;     /* in the trace */
    bool named;          /* the user asked for it by name, so it is listed even with no calls */
    bool untraced;       /* not even a fingerprint of its keys may be written down */
    bool unshared;       /* its results never go to a table that other processes can read */
    atomic_bool missing; /* no loaded library has defined it so far */
    const char *name;
    struct sacache *table; /* memo_table, unless its module's start chose memo_main_table */
    struct memo_function *next;
    struct run_function *run_record;
    _Atomic uint64_t outcomes[OUTCOME_COUNT]; /* kept only while memo_counting */
};

extern struct memo_function memo_builtins[BUILTIN_COUNT];
extern struct memo_function *memo_functions; /* those selected, linked by `next` */
extern bool memo_counting;

#define MEMO_BUILTIN(name) (&memo_builtins[BUILTIN_##name])

/* Whether any function of the group is selected. */
bool memo_has_group(enum catalog_group group);

/* Selects a function, until start-up has ended. It and its name must live for good. */
void memo_register(struct memo_function *function, const char *name, bool named);

/*
 * Every key begins with a uint32_t space, so that results never cross. A builtin's space is its
 * enum builtin. This returns one that has never been used.
 */
uint32_t memo_new_space(void);

void memo_tally(struct memo_function *function, enum outcome outcome);

static inline void memo_count(struct memo_function *function, enum outcome outcome)
{
    if (__builtin_expect(memo_counting, false)) {
        memo_tally(function, outcome);
    }
}

/* If false, make the real call and count nothing. */
static inline bool memo_active(struct memo_function *function)
{
    enum memo_state state = atomic_load_explicit(&function->state, memory_order_acquire);
    if (state == MEMO_STOPPED) {
        memo_count(function, BYPASS_MISMATCH);
    }
    return state == MEMO_ON;
}

/* `verdict` is OUTCOME_MISS, or the reason to store nothing. */
void memo_remember(struct memo_function *function, enum outcome verdict, const void *key,
                   size_t key_size, const void *value, size_t size);

/* Says so once, and stops caching the function. */
void memo_mismatch(struct memo_function *function);

/* For a call that makes several requests. Like memo_get below, it counts no call. */
enum outcome memo_put(struct memo_function *function, const void *key, size_t key_size,
                      const void *value, size_t size);

/* Whether to make the real call after this hit, return that, and memo_mismatch if need be. */
bool memo_should_verify(void);

/*
 * The process's own table, and the one for keys that mean the same in every process. That is the
 * shared table if there is one, and otherwise the same. `settings.table` describes it.
 */
extern struct sacache *memo_table;
extern struct sacache *memo_main_table;

static inline bool memo_is_sharing(void)
{
    return memo_main_table != memo_table;
}

/* The counters for the summary of `sacache run`, or NULL. They imply memo_counting. */
extern struct run_counters *memo_run;

/* A file has turned out to be on a network or FUSE mount. */
static inline void memo_note_server(void)
{
    if (memo_run && !memo_run->met_server) {
        memo_run->met_server = true;
    }
}

/* It starts late by the time that reading the clock takes. */
static inline int64_t memo_start_timing(void)
{
    int64_t first = clock_read(CLOCK_MONOTONIC);
    return 2 * clock_read(CLOCK_MONOTONIC) - first;
}

struct memo_timing {
    int64_t time;    /* when it began, or how long it took */
    unsigned weight; /* the calls that it stands for; 0 if this one is not timed */
};

/* The real call that was just timed. It is charged to the call that is counted next. */
extern THREAD_LOCAL struct memo_timing memo_real_call;

/*
 * For ranking the summary's advice. Where the first returns a weight, make the real call and then
 * call the second. Only while memo_run is set.
 */
struct memo_timing memo_begin_bypass(struct memo_function *function, enum outcome reason);
void memo_end_bypass(struct memo_function *function, enum outcome reason, struct memo_timing began);

/* For the rest of the runtime. */
struct run_function *memo_run_record(struct memo_function *function);
unsigned memo_lane(void);    /* of the run's counters, for this thread */
void memo_forget_lane(void); /* in the child of a fork */
void memo_select(void);
void memo_turn_on(void);

/* While a log or a trace is wanted, every request goes by way of these. */
struct memo_observer {
    bool (*get)(struct memo_function *function, const void *key, size_t key_size,
                const struct excerpt *excerpt, struct table_event *event);
    enum sacache_status (*put)(struct memo_function *function, const void *key, size_t key_size,
                               const void *value, size_t size,
                               struct table_event *event); /* inside the guard */
    void (*counted)(bool made_request);
};

extern const struct memo_observer *memo_observer;

void memo_remap(struct sacache *table, const void *key, size_t key_size, struct table_event *event);

ALWAYS_INLINE bool memo_get_event(struct memo_function *function, const void *key, size_t key_size,
                                  const struct excerpt *excerpt, struct table_event *event)
{
    if (UNLIKELY(memo_observer)) {
        return memo_observer->get(function, key, key_size, excerpt, event);
    }
    bool hit = table_get(function->table, key, key_size, excerpt, event);
    if (UNLIKELY(hit && event->needs_remap)) {
        memo_remap(function->table, key, key_size, event);
    }
    return hit;
}

static inline bool memo_get(struct memo_function *function, const void *key, size_t key_size,
                            const struct excerpt *excerpt, size_t *size)
{
    struct table_event event;
    if (!memo_get_event(function, key, key_size, excerpt, &event)) {
        return false;
    }
    *size = event.value_size;
    return true;
}

#endif
