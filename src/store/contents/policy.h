/*
 * Whether a miss may displace what a full store holds. Time is counted in bytes requested.
 *
 * Under epochs larger than the store, the best is to keep what it has. So a miss is only noted at
 * first. When it recurs, it displaces the idlest file if that was idle in between, and if something
 * shows that the file is not merely late in a shuffled epoch.
 *
 * All of this is in shared memory, and is updated with no lock: a lost update costs a decision.
 */
#ifndef SACACHE_STORE_CONTENTS_POLICY_H
#define SACACHE_STORE_CONTENTS_POLICY_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    POLICY_CHUNK = 1 << 20, /* misses are noted, and admitted, by chunks of a file */
    POLICY_WAYS = 4,
};

/* Of a file that is held. */
struct residency {
    _Atomic uint64_t last_use;
    _Atomic uint64_t admitted; /* doubled, plus 1 once it has been used again */
};

/* A chunk that was missed. Of its pieces only the one with `page` counts as another miss. */
struct ghost {
    _Atomic uint64_t identity; /* tag, page and flags */
    _Atomic uint64_t missed;
    _Atomic uint64_t missed_before;
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): it keeps writers off readers' lines */
struct policy_state {
    _Atomic uint64_t clock;
    /*
     * A streak is the recurring misses since the last hit on a file that they would have evicted.
     */
    _Alignas(64) _Atomic uint64_t streak_bytes;
    _Atomic uint64_t streak_start;
    _Atomic uint64_t streak_distance; /* the longest between two misses of one chunk */
    _Atomic uint64_t horizon;         /* files idle since before this were at risk */
    _Atomic uint64_t last_rescue;     /* when one of those was last hit, not for the first time */
};

/* One process's view. */
struct policy {
    struct policy_state *state;
    struct ghost *ghosts;
    uint64_t ghost_sets;
};

/* A range within one chunk. */
struct miss {
    uint64_t file; /* a hash of its version */
    uint64_t file_size;
    uint64_t offset;
    uint64_t length;
};

struct occupancy {
    uint64_t size;
    uint64_t files;
};

void policy_admit(const struct policy *policy, struct residency *file);
void policy_add(const struct policy *policy, struct residency *file, uint64_t length);
void policy_hit(const struct policy *policy, struct residency *file, uint64_t length,
                uint64_t store_size);
void policy_refuse(const struct policy *policy, uint64_t length);

/*
 * A loss of power may leave the clock behind a file's last use, so that it would never seem idle.
 */
void policy_reconcile(const struct policy *policy, struct residency *file);

/* Notes the miss. It may be asked again about the same one, as for the next victim. */
bool policy_prefers(const struct policy *policy, const struct miss *miss,
                    const struct residency *victim, struct occupancy store);

#endif
