/* Counts requests set by set beside a full LRU, and hands them to the trace. */
#include "recording/observer.h"

#include "record/shadow.h"
#include "recording/recorder.h"
#include "recording/trace.h"
#include "runtime/guard.h"
#include "runtime/module.h"

enum {
    BACKLOG_MAX = 32
};

struct lock observer_lock;

static struct observations *live; /* NULL unless a log is wanted */
static struct observations *snapshot;
static struct shadow shadow;
static volatile bool shadow_in_flux;
static uint64_t inherited_rehashes;

/* Requests are counted in batches, so that the waits for the shadow's memory overlap. */
static struct table_event backlog[BACKLOG_MAX];
static size_t backlog_count;

static size_t observations_size(void)
{
    return sizeof *live + memo_main_table->set_count * sizeof *live->sets;
}

static void count(const struct table_event *event)
{
    bool full_lru_hit = shadow_request(&shadow, event->fingerprint);
    struct set_counts *set = &live->sets[event->set];
    set->requests++;
    set->misses += !event->hit;
    set->conflict += !event->hit && full_lru_hit;
    set->evictions += event->evicted;
    live->full_lru_misses += !full_lru_hit;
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
        count(&backlog[i]);
    }
    backlog_count = 0;
    keep_store_order();
    shadow_in_flux = false;
}

static void observer_note(const struct memo_function *function, const struct table_event *event)
{
    if (function->table != memo_main_table) {
        return;
    }
    if (live) {
        if (backlog_count == BACKLOG_MAX) {
            clear_backlog();
        }
        __builtin_prefetch(&live->sets[event->set]);
        backlog[backlog_count] = *event;
        keep_store_order();
        backlog_count++;
    }
    if (settings.trace && !function->untraced) {
        trace_note(function, event->fingerprint);
    }
}

/* The observer's lock spans the table's work too, so that both see the requests in one order. */
static bool get_observed(struct memo_function *function, const void *key, size_t key_size,
                         const struct excerpt *excerpt, struct table_event *event)
{
    struct guard guard;
    if (!guard_lock(&guard, &observer_lock)) {
        return false;
    }
    bool hit = table_get(function->table, key, key_size, excerpt, event);
    if (hit) {
        if (event->needs_remap) {
            table_remap(function->table, key, key_size, event);
        }
        observer_note(function, event);
    }
    guard_unlock(&guard, &observer_lock);
    return hit;
}

static enum sacache_status put_observed(struct memo_function *function, const void *key,
                                        size_t key_size, const void *value, size_t size,
                                        struct table_event *event)
{
    if (!lock_acquire(&observer_lock)) {
        return SACACHE_BUSY;
    }
    enum sacache_status status = table_put(function->table, key, key_size, value, size, event);
    if (status == SACACHE_OK) {
        observer_note(function, event);
    }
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
    snapshot->rehashes = table_rehashes(memo_main_table) - inherited_rehashes;
    if (locked) {
        lock_release(&observer_lock);
    }
    return snapshot;
}

void observer_restart(void)
{
    if (live) {
        clear_backlog();
        memset(live, 0, observations_size());
        inherited_rehashes = table_rehashes(memo_main_table);
    }
}

static bool start(const struct selection *selection, struct text *error)
{
    (void)selection;
    if (settings.log) {
        size_t size = observations_size();
        char *memory = pages_map(2 * size + shadow_size(settings.table.entries));
        if (!memory) {
            text_add(error, "no memory for the log");
            return false;
        }
        live = (struct observations *)memory;
        snapshot = (struct observations *)(memory + size);
        shadow = shadow_over(memory + 2 * size, settings.table.entries);
    }
    static const struct memo_observer observer = {get_observed, put_observed, recorder_refresh};
    memo_observer = settings.log || settings.trace ? &observer : NULL;
    return true;
}

static void recover(uint32_t owner)
{
    if (!lock_is_held_by(&observer_lock, owner)) {
        return;
    }
    if (shadow_in_flux) {
        memset(shadow.nodes, 0, shadow_size(shadow.capacity));
        shadow.count = 0;
        backlog_count = 0;
        shadow_in_flux = false;
    }
    lock_release(&observer_lock);
}

MODULE(observer) = {.start = start, .recover = recover};
