/* Saves the log and the trace as the run goes on, and at its end. */
#include "recording/recorder.h"

#include "recording/call_counts.h"
#include "recording/log.h"
#include "recording/observer.h"
#include "recording/run_member.h"
#include "recording/stats.h"
#include "recording/trace.h"
#include "recording/writer_id.h"
#include "runtime/clock.h"
#include "runtime/guard.h"
#include "runtime/module.h"
#include "runtime/real.h"

#include <stdlib.h>

#define INTERVAL_MIN (50 * MILLISECOND)
#define INTERVAL_MAX SECOND

enum {
    TIME_SHARE = 50, /* refreshing takes at most one part in this of the time */
    FINISH_ATTEMPTS = 100,
};

int __cxa_atexit(void (*function)(void *), void *argument, void *library);

static struct lock saving;
static long process_id;
static bool forked;
static atomic_bool stats_printed;
static _Atomic int64_t next_refresh; /* 0 until the first call */
static _Atomic int64_t interval;     /* 0 until the first refresh */

static bool has_counts(void)
{
    for (const struct memo_function *each = memo_functions; each; each = each->next) {
        if (call_counts_of(each).calls) {
            return true;
        }
    }
    return observer_saw_requests;
}

/* Not so in the child of a vfork or of a raw clone, which has no counts of its own. */
static bool counts_are_ours(void)
{
    return memo_counting && KERNEL(getpid) == process_id;
}

/* A launcher such as `timeout` has nothing to tell, and leaves the plain name to its child. */
static enum claim claim_for(bool has_content)
{
    if (!has_content) {
        return CLAIM_IF_NONE;
    }
    return writer_leads_run ? CLAIM_FIRST : CLAIM_ANY;
}

static void save(bool final, bool even_if_empty)
{
    if (settings.log && (even_if_empty || has_counts())) {
        log_write(final, claim_for(has_counts()));
    }
    if (settings.trace && (even_if_empty || !trace_is_empty())) {
        /* A signal handler may be ending the process in the middle of a request. */
        bool interrupted = lock_is_held_by(&observer_lock, lock_self());
        if (interrupted || lock_acquire(&observer_lock)) {
            trace_flush(final, claim_for(!trace_is_empty()));
            if (!interrupted) {
                lock_release(&observer_lock);
            }
        }
    }
}

__attribute__((noinline)) static void refresh(int64_t began)
{
    struct guard guard;
    if (!guard_enter(&guard)) {
        return;
    }
    if (lock_try(&saving)) {
        int64_t work_before = clock_read(CLOCK_THREAD_CPUTIME_ID);
        if (counts_are_ours()) {
            save(false, false);
        }
        int64_t work = clock_read(CLOCK_THREAD_CPUTIME_ID) - work_before;
        int64_t ended = clock_coarse();
        int64_t wait = interval ? interval * 4 : INTERVAL_MIN;
        interval = wait = wait < INTERVAL_MAX ? wait : INTERVAL_MAX;
        /* One stall must not leave a short run with only its first, empty log. */
        int64_t affordable = (wait < INTERVAL_MAX ? work : ended - began) * TIME_SHARE;
        next_refresh = ended + (wait > affordable ? wait : affordable);
        lock_release(&saving);
    }
    guard_leave(&guard);
}

void recorder_refresh(bool made_request)
{
    int64_t now = clock_coarse();
    if (!next_refresh) {
        next_refresh = now + INTERVAL_MIN;
    }
    if (now >= next_refresh || (made_request && !interval)) {
        refresh(now);
    }
}

static void save_finally(bool even_if_empty)
{
    /* Another thread may be refreshing. With no guard to enter, we are in a signal handler. */
    struct guard guard;
    bool guarded = guard_enter(&guard);
    bool locked = false;
    for (int i = 0; i < FINISH_ATTEMPTS && !locked; i++) {
        locked = lock_acquire(&saving);
    }
    if (locked || lock_is_held_by(&saving, lock_self())) {
        save(true, even_if_empty);
        next_refresh = clock_coarse() + INTERVAL_MAX;
        interval = INTERVAL_MAX;
    }
    if (locked) {
        lock_release(&saving);
    }
    if (guarded) {
        guard_leave(&guard);
    }
}

static void print_stats_once(void)
{
    if (settings.stats && (!forked || has_counts()) && !atomic_exchange(&stats_printed, true)) {
        stats_print();
    }
}

void recorder_finish(void)
{
    run_member_leave(false);
    if (counts_are_ours()) {
        save_finally(writer_leads_run);
        print_stats_once();
    }
}

void recorder_finish_for_exec(void)
{
    run_member_leave(true);
    if (counts_are_ours() && has_counts()) {
        save_finally(false);
        print_stats_once();
    }
}

void recorder_before_stderr_closes(void)
{
    if (counts_are_ours()) {
        print_stats_once();
    }
}

static void finish_at_exit(void *unused)
{
    (void)unused;
    recorder_finish();
}

AT_START static void start(void)
{
    run_member_join();
    if (!settings.log && !settings.trace && !settings.stats && !memo_run) {
        return;
    }
    if ((settings.log && !log_start(program_arguments)) || (settings.trace && !trace_start())) {
        text_add(&start_error, "no memory for the log or the trace");
        return;
    }
    if (settings.log || settings.trace) {
        writer_start();
    }
    process_id = KERNEL(getpid);
    /* Tied to no library, and registered before the linker's own: it runs after all destructors. */
    __cxa_atexit(finish_at_exit, NULL, NULL);
    at_quick_exit(recorder_finish);
    memo_counting = true;
}

static void enter_child(void)
{
    if (!memo_counting) {
        return;
    }
    process_id = KERNEL(getpid);
    forked = true;
    stats_printed = false;
    next_refresh = interval = 0;
    for (struct memo_function *each = memo_functions; each; each = each->next) {
        for (int i = 0; i < OUTCOME_COUNT; i++) {
            atomic_store_explicit(&each->outcomes[i], 0, memory_order_relaxed);
        }
    }
    run_member_enter_child();
    writer_restart();
    observer_restart();
    if (settings.trace) {
        trace_restart();
    }
}

MODULE(recorder) = {.start = start, .lock = &saving, .enter_child = enter_child};
