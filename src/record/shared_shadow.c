/* Turns that survive a killed or stopped member, and the shadow that they protect. */
#include "record/shared_shadow.h"

#include "cache/shared/share.h"
#include "cache/system_call.h"
#include "record/segment.h"
#include "record/shadow.h"

#include <time.h>

/* The low bits of a turn. The rest is its number. */
enum {
    TURN_FREE,
    TURN_HELD,
    TURN_WRITING, /* the shadow's links may be half changed */
    TURN_STATES = 4,
};

enum {
    SPINS = 1000,
    NAPS = 1000,
    NAP_NANOSECONDS = 50000, /* the kernel's slack doubles it */
    OPEN_ATTEMPTS = 8,
};

struct shared_shadow {
    struct segment segment;
    _Atomic uint64_t turn;
    _Atomic uint32_t damaged;
    uint32_t count;
    _Alignas(64) char memory[];
};

struct shared_shadow *shared_shadow_open(struct sacache *table)
{
    size_t size = sizeof(struct shared_shadow) + shadow_size(table->config.entries);
    _Atomic uint64_t *published = share_set_counters(table);
    for (int attempt = 0; published && attempt < OPEN_ATTEMPTS; attempt++) {
        uint64_t ticket = *published;
        void *memory = ticket ? segment_attach(ticket, size) : NULL;
        if (memory || segment_create(size, &memory) != 0 ||
            atomic_compare_exchange_strong(published, &ticket,
                                           ((struct segment *)memory)->ticket)) {
            return memory;
        }
        segment_detach(memory);
    }
    return NULL;
}

static uint64_t next_turn(uint64_t turn)
{
    return turn - turn % TURN_STATES + TURN_STATES;
}

uint64_t shared_shadow_begin_turn(struct shared_shadow *shared)
{
    for (uint64_t watched = 0, waits = 0;; waits++) {
        uint64_t turn = atomic_load_explicit(&shared->turn, memory_order_relaxed);
        waits = turn == watched ? waits : 0;
        watched = turn;
        if (turn % TURN_STATES == TURN_FREE || waits > SPINS + NAPS) {
            uint64_t own = next_turn(turn) + TURN_HELD;
            if (atomic_compare_exchange_strong(&shared->turn, &turn, own)) {
                if (turn % TURN_STATES == TURN_WRITING) {
                    shared->damaged = true;
                }
                return own;
            }
        } else if (waits > SPINS) {
            SYSTEM_CALL(clock_nanosleep, CLOCK_MONOTONIC, 0,
                        &(struct timespec){.tv_nsec = NAP_NANOSECONDS});
        }
    }
}

bool shared_shadow_request(struct shared_shadow *shared, uint64_t *turn,
                           const struct sacache *table, const struct table_event *event)
{
    while (!atomic_compare_exchange_strong(&shared->turn, turn, *turn - TURN_HELD + TURN_WRITING)) {
        *turn = shared_shadow_begin_turn(shared);
    }
    *turn += TURN_WRITING - TURN_HELD;
    struct shadow shadow = shadow_over(shared->memory, table->config.entries);
    shadow.count = shared->count;
    if (shared->damaged || shadow.count > shadow.capacity) {
        shared->damaged = false;
        shadow_clear(&shadow);
    }
    /* Until it is full it has forgotten nothing, so such a key was stored before it began. */
    bool inherited = event->hit && shadow.count < shadow.capacity;
    bool hit = shadow_request(&shadow, event->fingerprint);
    shared->count = shadow.count;
    return hit || inherited;
}

void shared_shadow_end_turn(struct shared_shadow *shared, uint64_t turn)
{
    bool wrote = turn % TURN_STATES == TURN_WRITING;
    if (!atomic_compare_exchange_strong(&shared->turn, &turn, next_turn(turn)) && wrote) {
        shared->damaged = true; /* we were stopped, and have written in another's turn */
    }
}
