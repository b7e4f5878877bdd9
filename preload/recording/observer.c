/* Counts requests set by set beside a full LRU, and hands them to the trace. */
#include "recording/observer.h"

#include "cache/shared/share.h"
#include "record/shadow.h"
#include "record/shared_shadow.h"
#include "recording/recorder.h"
#include "recording/trace.h"
#include "runtime/guard.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/say.h"

#include <sys/mman.h>

enum {
    BACKLOG_MAX = 32
};

struct lock observer_lock;
atomic_bool observer_saw_requests;

static struct observations *live; /* NULL unless a log is wanted */
static struct observations *snapshot;
static struct set_counts *sets; /* each by itself, where a range has several */
static uint32_t sets_per_range;

static struct shared_shadow *shared; /* for a shared table, in place of the next two */
static struct shadow shadow;
static volatile bool shadow_in_flux;

/* Requests are counted in batches, so that the waits for the shadow's memory overlap. */
static struct table_event backlog[BACKLOG_MAX];
static size_t backlog_count;

static size_t observations_size(void)
{
    size_t each = sizeof *live->ranges + (sets_per_range > 1 ? sizeof *live->worst : 0);
    return sizeof *live + log_range_count(memo_main_table->set_count) * each;
}

static size_t counts_size(void)
{
    return 2 * observations_size() +
           (sets_per_range > 1 ? memo_main_table->set_count * sizeof *sets : 0);
}

static struct observations *with_worst(struct observations *seen)
{
    void *end = seen->ranges + log_range_count(memo_main_table->set_count);
    seen->worst = sets_per_range > 1 ? end : NULL;
    return seen;
}

static void add(struct set_counts *counts, const struct table_event *event, bool full_lru_hit)
{
    counts->requests++;
    counts->misses += !event->hit;
    counts->conflict += !event->hit && full_lru_hit;
    counts->evictions += event->evicted;
}

static void count(const struct table_event *event, bool full_lru_hit)
{
    uint32_t range = event->set / sets_per_range;
    add(&live->ranges[range], event, full_lru_hit);
    live->full_lru_misses += !full_lru_hit;
    if (live->worst) {
        struct worst_set *worst = &live->worst[range];
        add(&sets[event->set], event, full_lru_hit);
        if (event->set == worst->set || sets[event->set].conflict > worst->counts.conflict) {
            *worst = (struct worst_set){event->set, sets[event->set]};
        }
    }
}

static void clear_backlog(void)
{
    shadow_in_flux = true;
    keep_store_order();
    for (enum shadow_depth depth = 0; depth < SHADOW_DEPTHS; depth++) {
        for (size_t i = 0; i < backlog_count; i++) {
            shadow_prefetch(&shadow, backlog[i].fingerprint, depth);
        }
    }
    for (size_t i = 0; i < backlog_count; i++) {
        count(&backlog[i], shadow_request(&shadow, backlog[i].fingerprint));
    }
    backlog_count = 0;
    keep_store_order();
    shadow_in_flux = false;
}

/* A turn spans the table's work too, so that the table and its observers see one order. */
struct turn {
    uint64_t shared;
    uint64_t rehashes;
};

static struct turn begin_turn(void)
{
    uint64_t turn = shared ? shared_shadow_begin_turn(shared) : 0;
    return (struct turn){turn, table_rehashes(memo_main_table)};
}

/* `event` is NULL if no request was made. */
static void end_turn(struct turn turn, const struct memo_function *function,
                     const struct table_event *event)
{
    bool traced = event && settings.trace && !function->untraced;
    if (event) {
        atomic_store_explicit(&observer_saw_requests, true, memory_order_relaxed);
    }
    if (live) {
        live->rehashes += table_rehashes(memo_main_table) - turn.rehashes;
    }
    bool full_lru_hit =
        shared && event && shared_shadow_request(shared, &turn.shared, memo_main_table, event);
    uint64_t sequence = traced && memo_is_sharing() ? (*share_sequence(memo_main_table))++ : 0;
    if (shared) {
        shared_shadow_end_turn(shared, turn.shared);
        if (live && event) {
            count(event, full_lru_hit);
        }
    } else if (live && event) {
        if (backlog_count == BACKLOG_MAX) {
            clear_backlog();
        }
        backlog[backlog_count] = *event;
        keep_store_order();
        backlog_count++;
    }
    if (traced) {
        trace_note(function, event->fingerprint, sequence);
    }
}

static bool get_observed(struct memo_function *function, const void *key, size_t key_size,
                         const struct excerpt *excerpt, struct table_event *event)
{
    struct guard guard;
    if (!guard_lock(&guard, &observer_lock)) {
        return false;
    }
    bool observed = function->table == memo_main_table;
    struct turn turn = observed ? begin_turn() : (struct turn){0};
    bool hit = table_get(function->table, key, key_size, excerpt, event);
    if (hit && event->needs_remap) {
        table_remap(function->table, key, key_size, event);
    }
    if (observed) {
        end_turn(turn, function, hit ? event : NULL);
    }
    guard_unlock(&guard, &observer_lock);
    return hit;
}

static enum sacache_status put_observed(struct memo_function *function, const void *key,
                                        size_t key_size, const void *value, size_t size,
                                        struct table_event *event)
{
    if (function->table != memo_main_table) {
        return table_put(function->table, key, key_size, value, size, event);
    }
    if (!lock_acquire(&observer_lock)) {
        return SACACHE_BUSY;
    }
    struct turn turn = begin_turn();
    enum sacache_status status = table_put(function->table, key, key_size, value, size, event);
    end_turn(turn, function, status == SACACHE_OK ? event : NULL);
    lock_release(&observer_lock);
    return status;
}

const struct observations *observer_snapshot(void)
{
    /* Without the lock, as when a signal handler exits, the copy may lack the last requests. */
    bool locked = lock_acquire(&observer_lock);
    if (locked) {
        clear_backlog();
    }
    memcpy(snapshot, live, observations_size());
    if (locked) {
        lock_release(&observer_lock);
    }
    return with_worst(snapshot);
}

void observer_restart(void)
{
    observer_saw_requests = false;
    if (live) {
        clear_backlog();
        if (KERNEL(madvise, live, counts_size(), MADV_DONTNEED) != 0) {
            memset(live, 0, counts_size());
        }
        with_worst(live);
    }
}

static bool start_counting(void)
{
    sets_per_range = (uint32_t)log_sets_per_range(memo_main_table->set_count);
    char *counts = pages_map(counts_size());
    void *nodes = shared ? NULL : pages_map(shadow_size(settings.table.entries));
    if (!counts || (!shared && !nodes)) {
        return false;
    }
    live = with_worst((struct observations *)counts);
    snapshot = (struct observations *)(counts + observations_size());
    sets = (struct set_counts *)(counts + 2 * observations_size());
    if (nodes) {
        shadow = shadow_over(nodes, settings.table.entries);
    }
    return true;
}

AT_START static void start(void)
{
    static const struct memo_observer observer = {get_observed, put_observed, recorder_refresh};
    if (!settings.log && !settings.trace) {
        return;
    }
    shared = memo_is_sharing() ? shared_shadow_open(memo_main_table) : NULL;
    if (memo_is_sharing() && !shared) {
        say("no shared memory for the full LRU of the run, so the log compares with this process's "
            "own");
    }
    if (settings.log && !start_counting()) {
        text_add(&start_error, "no memory for the log");
    } else {
        memo_observer = &observer;
    }
}

static void recover(uint32_t owner)
{
    if (!lock_is_held_by(&observer_lock, owner)) {
        return;
    }
    if (shadow_in_flux && backlog_count) {
        shadow_clear(&shadow);
        backlog_count = 0;
    }
    shadow_in_flux = false;
    lock_release(&observer_lock);
}

MODULE(observer) = {.start = start, .recover = recover};
