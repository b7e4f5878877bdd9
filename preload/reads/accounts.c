/* Picks the blocks of a read that the doorkeeper is asked about. */
#include "reads/accounts.h"

#include "admission/doorkeeper.h"
#include "cache/bounds.h"
#include "cache/geometry.h"
#include "reads/view.h"

enum {
    STRETCH = 16,  /* blocks. A run that is longer is no scattered read */
    LONG_RUN = 64, /* beyond this, one block speaks for a whole stretch */
};

#define BY_OFFSET_OR_POSITION                                                                      \
    {                                                                                              \
        ADMISSION_SHAREABLE(1000, 150, 30, 1000, 600),                                             \
            ADMISSION_SHAREABLE(1000, 800, 30, 1000, 600)                                          \
    }

struct admission read_accounts[2][2] = {BY_OFFSET_OR_POSITION, BY_OFFSET_OR_POSITION};

/* It runs cold, and may ask about the mount as well. */
struct admission first_check_account = ADMISSION(0, 0, 0, 0, 1200);

static bool were_seen(uint64_t contents, uint64_t first, uint64_t end, uint64_t stride)
{
    uint64_t salt = hash_mix(contents + settings.table.seed);
    uint64_t repeats = 0;
    for (uint64_t block = first; block < end; block += stride) {
        repeats += doorkeeper_note(hash_mix(salt + block));
    }
    return 2 * repeats * stride >= end - first;
}

/* Under LRU a loop longer than the table never hits, and pushes out all that would. */
static bool run_fits(const struct view *view, uint64_t blocks)
{
    struct file *file = view->file;
    if (blocks > settings.table.entries * 3 / 4) {
        RACY_STORE(file->outgrew_table, true);
        return false;
    }
    /* This is likely the start of another such scan. */
    return blocks <= settings.table.entries / 16 || !RACY_LOAD(file->outgrew_table) ||
           admission_table_has_room(view->account);
}

static enum admittance admit(const struct view *view, uint64_t first, uint64_t end, uint64_t run)
{
    unsigned blocks = (unsigned)(end - first);
    if (!run_fits(view, run)) {
        return ADMIT_NONE;
    }
    bool seen = were_seen(view->contents.low, first, end, run > LONG_RUN ? STRETCH : 1);
    if (admission_admits(view->account, blocks, seen)) {
        return ADMIT_REPEAT;
    }
    return run <= STRETCH && admission_speculates(view->account, blocks) ? ADMIT_FIRST_SIGHT
                                                                         : ADMIT_NONE;
}

enum admittance accounts_admit(const struct view *view, int64_t offset, size_t size)
{
    struct access_pattern *pattern = &view->descriptor->pattern;
    if (!settings.adapt) {
        return ADMIT_REPEAT;
    }
    uint64_t block = settings.table.entry_size;
    int64_t end = offset + (int64_t)size;
    bool scattered = offset != RACY_LOAD(pattern->run_end);
    if (scattered) {
        RACY_STORE(pattern->run_start, offset);
    }
    RACY_STORE(pattern->run_end, end);

    /* To go on reading within a block is no repeat of it. */
    uint64_t run = (uint64_t)(end - RACY_LOAD(pattern->run_start)) / block;
    uint64_t first = ((uint64_t)offset + (scattered ? 0 : block - 1)) / block;
    uint64_t after_last = ((uint64_t)end + block - 1) / block;
    first = run > LONG_RUN ? geometry_round_up(first, STRETCH) : first;
    if (first < after_last) {
        RACY_STORE(pattern->run_admittance, (uint8_t)admit(view, first, after_last, run));
    }
    enum admittance admittance = (enum admittance)RACY_LOAD(pattern->run_admittance);
    if (!admittance && run > LONG_RUN) {
        uint64_t next = geometry_round_up((uint64_t)end, STRETCH * block);
        uint64_t reads = (smaller(next, (uint64_t)view->size) - (uint64_t)end) / size;
        RACY_STORE(pattern->unwatched_reads, (uint8_t)smaller(reads, UINT8_MAX));
    }
    return admittance;
}
