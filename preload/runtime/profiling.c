/* Joins the run's profile, and adds up the time of calls. */
#include "runtime/profiling.h"

#include "runtime/forks.h"
#include "runtime/guard.h"
#include "runtime/lazy.h"
#include "runtime/memo.h"
#include "runtime/real.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

HOT struct profile *profile;
THREAD_LOCAL struct profiling_thread profiling_thread;

static void note_contention(void)
{
    char text[64] = "";
    long fd = KERNEL(openat, AT_FDCWD, "/proc/thread-self/schedstat", O_RDONLY | O_CLOEXEC);
    if (fd >= 0) {
        KERNEL(read, fd, text, sizeof text - 1);
        KERNEL(close, fd);
        char *rest = text;
        profile->running += strtoull(rest, &rest, 10);
        profile->runnable += strtoull(rest, NULL, 10);
    }
}

bool profiling_start(struct options *options, struct text *error)
{
    /* `read` stays off, so that its wrappers make the real call. Its entries hold no bytes. */
    static char *const own_settings[] = {"SACACHE_FUNCTIONS=stat;users;hosts", "SACACHE_VERIFY=1",
                                         "SACACHE_ENTRIES=1M", NULL};
    profile = segment_attach_named(environ, PROFILE_VARIABLE, sizeof *profile);
    if (!profile) {
        return false;
    }
    options_read(options, own_settings, error);
    options->ttl = profile->ttl;
    options->table.seed = profile->table.id; /* of the digests in keys, which all must share */
    options->seed_given = true;
    options->stable = ""; /* walks find the folders */
    memo_counting = true; /* or some reads would pass at a glance */
    profile->programs++;
    atexit(note_contention);
    return true;
}

struct sacache *profiling_join_table(void)
{
    struct share_result result;
    struct sacache *table = share_join_unnamed(profile->table, &(struct share_request){0}, &result);
    return table ? table : memo_table;
}

struct profiled_call profiling_begin(void)
{
    bool measures = MEMO_BUILTIN(stat)->state == MEMO_ON && !profiling_thread.is_suspended &&
                    !guard_held && !forks_memory_is_borrowed();
    return (struct profiled_call){.began = measures ? clock_read(CLOCK_MONOTONIC) : 0};
}

bool profiling_stop(struct profiled_call *call)
{
    if (call->began) {
        call->error = errno;
        call->ended = clock_read(CLOCK_MONOTONIC);
        profiling_thread = (struct profiling_thread){.time = call->ended - call->began};
    }
    return call->began != 0;
}

static void cover(int64_t from, int64_t to)
{
    int64_t until = profile->covered_until;
    while (until < to) {
        if (atomic_compare_exchange_weak(&profile->covered_until, &until, to)) {
            profile->covered += to - (until > from ? until : from);
            return;
        }
    }
}

void profiling_end(const struct profiled_call *call, _Atomic int64_t *total)
{
    if (total) {
        int64_t now = clock_read(CLOCK_MONOTONIC);
        *total += call->ended - call->began;
        profile->overhead += now - call->ended;
        cover(call->began, now);
    }
    profiling_thread = (struct profiling_thread){0};
    errno = call->error;
}

void profiling_note_hit(struct repeats *repeats, int64_t cost)
{
    repeats->calls++;
    repeats->time += profiling_thread.time;
    repeats->cost += cost;
}

void profiling_note_group_hit(enum catalog_group group, int64_t cost)
{
    profiling_note_hit(&profile->groups[group], cost);
    profiling_thread.group_saving = profiling_thread.time - cost;
}
