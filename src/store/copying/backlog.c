/* A slot belongs to whoever has moved it from free to filling, and then to the agent. */
#include "store/copying/backlog.h"

#include "cache/bounds.h"
#include "cache/hash.h"
#include "cache/system_call.h"
#include "store/contents/io.h"
#include "store/contents/member.h"

#include <fcntl.h>
#include <limits.h>
#include <linux/futex.h>
#include <time.h>

enum {
    NANOSECONDS = 1000000000,
    SLOTS_FOR_MAPPINGS = BACKLOG_SLOTS / 4, /* which a flood of small files leaves free */
    WITHDRAWAL_NAP = 500000,
    WITHDRAWAL_NAPS_MAX = 400,
};

long backlog_open_lock(const struct store *store, bool create)
{
    return member_open(store, STORE_AGENT_FILE, create ? O_RDWR | O_CREAT : O_RDONLY);
}

struct backlog *backlog_join(long lock)
{
    uint64_t ticket = 0;
    return SYSTEM_CALL(pread64, lock, &ticket, sizeof ticket, 0) == sizeof ticket
               ? segment_attach(ticket, sizeof(struct backlog))
               : NULL;
}

struct backlog *backlog_take_over(long lock)
{
    struct backlog *backlog = backlog_join(lock);
    if (backlog) {
        backlog_abandon(backlog);
        backlog->members_delay = 0;
        return backlog;
    }
    struct segment *segment = NULL;
    if (!io_may_reach(sizeof *segment) || segment_create(sizeof *backlog, (void **)&segment) < 0) {
        return NULL;
    }
    if (io_write(lock, &segment->ticket, sizeof segment->ticket, 0) < 0) {
        segment_detach(segment);
        return NULL;
    }
    return (struct backlog *)segment;
}

uint32_t backlog_end(const struct backlog *backlog)
{
    return (uint32_t)smaller(backlog->end, BACKLOG_SLOTS);
}

void backlog_abandon(struct backlog *backlog)
{
    for (uint32_t slot = 0; slot < backlog_end(backlog); slot++) {
        backlog_move(backlog, slot, SLOT_WATCHED, SLOT_POSTED);
        backlog_move(backlog, slot, SLOT_OPEN, SLOT_POSTED);
        backlog_move(backlog, slot, SLOT_WITHDRAWN, SLOT_FREE);
    }
}

bool backlog_is_empty(const struct backlog *backlog)
{
    for (uint32_t slot = 0; slot < backlog_end(backlog); slot++) {
        if (backlog->states[slot] >= SLOT_POSTED) {
            return false;
        }
    }
    return true;
}

/* -1 if it is not there. */
static int find(const struct backlog *backlog, struct store_key key)
{
    for (uint32_t slot = 0, end = backlog_end(backlog); slot < end; slot++) {
        const struct store_key *held = &backlog->slots[slot].post.key;
        if (backlog->tags[slot] == (uint32_t)key.low && backlog->states[slot] >= SLOT_POSTED &&
            held->low == key.low && held->high == key.high) {
            return (int)slot;
        }
    }
    return -1;
}

static int claim(struct backlog *backlog, uint32_t first_barred)
{
    for (uint32_t slot = 0; slot < first_barred; slot++) {
        if (backlog->states[slot] == SLOT_FREE &&
            backlog_move(backlog, slot, SLOT_FREE, SLOT_FILLING)) {
            ATOMIC_RAISE(backlog->end, slot + 1)
            return (int)slot;
        }
    }
    return -1;
}

void backlog_post(struct backlog *backlog, const struct post *post)
{
    bool is_mapped = post->kind >= POST_MAPPED;
    int found = find(backlog, post->key);
    if (found >= 0 && !is_mapped) {
        return;
    }
    int index =
        found >= 0 ? found : claim(backlog, BACKLOG_SLOTS - (is_mapped ? 0 : SLOTS_FOR_MAPPINGS));
    if (index < 0) {
        return;
    }
    struct backlog_slot *slot = &backlog->slots[index];
    slot->posted_at = backlog_now();
    slot->mapper = is_mapped ? (int32_t)SYSTEM_CALL(getpid) : 0;
    if (found < 0) {
        slot->post = *post;
        backlog->tags[index] = (uint32_t)post->key.low;
        backlog->states[index] = SLOT_POSTED;
    } else if (post->kind > slot->post.kind) {
        slot->post.kind = post->kind;
    }
    backlog_wake(backlog);
}

bool backlog_is_watched(const struct backlog *backlog, struct store_key key)
{
    int index = find(backlog, key);
    return index >= 0 && backlog->states[index] == SLOT_WATCHED;
}

void backlog_release(struct backlog *backlog, struct store_key key)
{
    int index = find(backlog, key);
    if (index >= 0) {
        atomic_compare_exchange_strong(&backlog->slots[index].mapper,
                                       &(int32_t){(int32_t)SYSTEM_CALL(getpid)}, 0);
        backlog_wake(backlog);
    }
}

/* Neither a path nor, on FUSE, an inode number need be the one that was posted. */
void backlog_withdraw(struct backlog *backlog, uint64_t device, int64_t size, int64_t modified)
{
    int naps = 0;
    for (uint32_t slot = 0; slot < backlog_end(backlog); slot++) {
        const struct stat *status = &backlog->slots[slot].post.status;
        if (backlog->states[slot] < SLOT_POSTED || status->st_dev != device ||
            status->st_size != size ||
            (uint64_t)status->st_mtim.tv_sec * NANOSECONDS + (uint64_t)status->st_mtim.tv_nsec !=
                (uint64_t)modified) {
            continue;
        }
        /* In the order in which the agent moves it. */
        if (backlog_move(backlog, slot, SLOT_POSTED, SLOT_FREE) ||
            !(backlog_move(backlog, slot, SLOT_OPEN, SLOT_WITHDRAWN) ||
              backlog_move(backlog, slot, SLOT_WATCHED, SLOT_WITHDRAWN))) {
            continue;
        }
        backlog_wake(backlog);
        for (; backlog->states[slot] == SLOT_WITHDRAWN && naps < WITHDRAWAL_NAPS_MAX; naps++) {
            SYSTEM_CALL(clock_nanosleep, CLOCK_MONOTONIC, 0,
                        &(struct timespec){.tv_nsec = WITHDRAWAL_NAP});
        }
    }
}

uint32_t backlog_server_of(uint64_t device)
{
    return (uint32_t)(hash_mix(device) % BACKLOG_SERVERS);
}

void backlog_wake(struct backlog *backlog)
{
    backlog->news++;
    SYSTEM_CALL(futex, &backlog->news, FUTEX_WAKE, INT_MAX);
}

void backlog_wait(struct backlog *backlog, uint32_t seen, int64_t nanoseconds)
{
    struct timespec timeout = {nanoseconds / NANOSECONDS, nanoseconds % NANOSECONDS};
    SYSTEM_CALL(futex, &backlog->news, FUTEX_WAIT, seen, nanoseconds < 0 ? NULL : &timeout);
}

int64_t backlog_now(void)
{
    struct timespec now = {0};
    SYSTEM_CALL(clock_gettime, CLOCK_MONOTONIC, &now);
    return now.tv_sec * NANOSECONDS + now.tv_nsec;
}
