/* Only while profiling: makes a read for real, and decides by entries that hold no bytes. */
#include "stable/rehearsal.h"
#include "cache/bounds.h"
#include "reads/blocks.h"
#include "reads/reads.h"
#include "runtime/real.h"
#include "watch/events.h"

#include <unistd.h>

static _Atomic uint64_t blocks_stored;

static bool is_stored(const struct view *view, uint64_t index)
{
    uint64_t hint = 0;
    return blocks_get(MEMO_BUILTIN(read), view, index, &hint, &(struct excerpt){&hint, 0, 0});
}

static void store(const struct view *view, uint64_t index)
{
    struct block_key key = block_key_of(view, index);
    if (!is_stored(view, index) &&
        memo_put(MEMO_BUILTIN(read), &key, block_key_size(&key), "", 0) == OUTCOME_MISS) {
        uint64_t stored = ++blocks_stored;
        ATOMIC_RAISE(profile->most_blocks, stored)
    }
}

/* Returns whether it would have hit. A hit that waits for a check saves nothing. */
static bool rehearse_for_group(int fd, bool moves, int64_t offset, size_t size)
{
    struct view view = {0};
    struct descriptor_info known;
    bool needs_check = !view_open_known(&view, fd, moves, &known) || !view_is_confirmed(&view);
    if (!size || view_open(&view, fd, moves, offset) != VIEW_GOOD) {
        return false;
    }
    uint64_t first = (uint64_t)offset / settings.table.entry_size;
    uint64_t end = ((uint64_t)offset + size - 1) / settings.table.entry_size + 1;
    uint64_t index = first;
    while (index < end && is_stored(&view, index)) {
        index++;
    }
    if (index == end) {
        if (!needs_check) {
            /* Only the first block pays for moving the offset. */
            int64_t more = admission_expected(&read_accounts[view.remote][false], COST_HIT);
            profiling_note_group_hit(GROUP_READ, admission_expected(view.account, COST_HIT) +
                                                     (int64_t)(end - first - 1) * more);
        }
        admission_note_hits(view.account, 1, (struct stopwatch){0});
        admission_earn(&first_check_account, view.account);
        return view_confirm(&view) == VIEW_GOOD;
    }
    admission_note_miss(view.account, (struct stopwatch){0});
    enum admittance admittance = accounts_admit(&view, offset, size);
    if (admittance == ADMIT_REPEAT) {
        admission_stop(view.account, COST_REAL, admission_start(view.account, COST_REAL));
    }
    for (; admittance && index < end; index++) {
        store(&view, index);
    }
    return false;
}

ssize_t reads_profile(const struct read_call *call, bool moves)
{
    uint32_t barrier = generations.barrier;
    struct profiled_call profiled = profiling_begin();
    ssize_t result = call->real(call);
    if (!profiling_stop(&profiled)) {
        return result;
    }
    bool is_file = result >= 0 && file_identity_of(call->fd);
    int64_t offset =
        is_file && moves ? KERNEL(lseek, call->fd, 0, SEEK_CUR) - result : call->offset;
    if (is_file && offset >= 0) {
        /* A hit would not have raised the barrier. */
        atomic_compare_exchange_strong(&generations.barrier, &(uint32_t){barrier | 1}, barrier);
        if (!rehearse_for_group(call->fd, moves, offset, (size_t)result)) {
            event_barrier();
        }
        reads_rehearse_stable(call->fd, (uint64_t)offset, (uint64_t)result);
    }
    profiling_end(&profiled, is_file ? &profile->file_time : NULL);
    return result;
}
