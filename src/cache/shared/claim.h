/*
 * A writer's claim on the segment of a ring that it copies into. It lasts as long as the writer is
 * stopped, and ends when the writer dies: each claim is a robust futex, which the kernel itself
 * marks then. No member asks whether another lives.
 */
#ifndef SACACHE_CACHE_SHARED_CLAIM_H
#define SACACHE_CACHE_SHARED_CLAIM_H

#include <linux/futex.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    CLAIMS_MAX = 256
};

/* One process's view. */
struct claims {
    _Atomic uint64_t *words; /* CLAIMS_MAX of them, in shared memory. Zero is no claim */
    uint64_t segment_count;
    uintptr_t list_offset; /* from pthread_self() to its robust list; 0 if the kernel keeps none */
};

struct claim {
    _Atomic uint64_t *word;
    uint64_t value;
    struct robust_list_head *list;
    struct robust_list *earlier_pending;
};

struct claims claims_over(_Atomic uint64_t *words, uint64_t segment_count);

/* False if CLAIMS_MAX writers have one already. A thread drops its newest claim first. */
bool claim_take(const struct claims *claims, uint64_t segment, struct claim *claim);
void claim_drop(const struct claim *claim);

bool claims_include(const struct claims *claims, uint64_t segment);

#endif
