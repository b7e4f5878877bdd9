/* Claims on segments. Taking or dropping one makes no system call. */
#include "cache/shared/claim.h"

#include "cache/hash.h"
#include "cache/system_call.h"

#include <pthread.h>

enum {
    THREAD_ID_BITS = 22,
    DESCRIPTOR_SIZE_MIN = 1024, /* of glibc's struct pthread */
    CLOCK_KIND_BITS = 3,        /* a thread's clock is the complement of its id, above these */
};

#define NO_SEGMENT UINT64_MAX

/*
 * glibc registers a list inside each thread's descriptor. One that lies elsewhere is the host's,
 * and says nothing of its other threads.
 */
struct claims claims_over(_Atomic uint64_t *words, uint64_t segment_count)
{
    uintptr_t list = 0;
    size_t size = 0;
    SYSTEM_CALL(get_robust_list, 0, &list, &size);
    uintptr_t offset = list - (uintptr_t)pthread_self();
    return (struct claims){words, segment_count, offset < DESCRIPTOR_SIZE_MIN ? offset : 0};
}

/*
 * The lower half of a word is the futex: the writer's id, which the kernel replaces by
 * FUTEX_OWNER_DIED. The upper half is the segment, masked so that a scribble is no claim.
 */
static uint64_t mask_for(uint32_t thread, unsigned index)
{
    return hash_mix((uint64_t)thread * CLAIMS_MAX + index) >> 32;
}

static uint64_t segment_in(uint64_t word, unsigned index)
{
    uint32_t thread = (uint32_t)word;
    return thread && !(thread >> THREAD_ID_BITS) ? word >> 32 ^ mask_for(thread, index)
                                                 : NO_SEGMENT;
}

/* Unlike a copy of our own, glibc's is right after a fork. */
static uint32_t thread_id(pthread_t self)
{
    clockid_t clock = 0;
    pthread_getcpuclockid(self, &clock);
    return ~(uint32_t)clock >> CLOCK_KIND_BITS;
}

/*
 * Besides the list, the kernel looks at the one futex that a thread was about to lock. Using that
 * alone keeps pointers out of shared memory, where a robust mutex would have two.
 */
static void set_pending(struct robust_list_head *list, struct robust_list *pending)
{
    atomic_signal_fence(memory_order_seq_cst);
    if (list) {
        list->list_op_pending = pending;
    }
    atomic_signal_fence(memory_order_seq_cst);
}

static struct robust_list *entry_for(const struct robust_list_head *list, _Atomic uint64_t *word)
{
    uintptr_t futex = (uintptr_t)word + (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 4 : 0);
    return list ? (struct robust_list *)(futex - (uintptr_t)list->futex_offset) : NULL;
}

bool claim_take(const struct claims *claims, uint64_t segment, struct claim *claim)
{
    pthread_t self = pthread_self();
    uint32_t thread = thread_id(self);
    struct robust_list_head *list =
        claims->list_offset ? (void *)((uintptr_t)self + claims->list_offset) : NULL;
    *claim = (struct claim){.list = list, .earlier_pending = list ? list->list_op_pending : NULL};
    /* The address keeps apart threads of two containers that have the same id. */
    uint64_t first = hash_mix((uintptr_t)self + thread);
    for (unsigned step = 0; step < CLAIMS_MAX; step++) {
        unsigned index = (unsigned)((first + step) % CLAIMS_MAX);
        uint64_t found = atomic_load_explicit(&claims->words[index], memory_order_relaxed);
        if (segment_in(found, index) < claims->segment_count) {
            continue;
        }
        claim->word = &claims->words[index];
        claim->value = (segment ^ mask_for(thread, index)) << 32 | thread;
        set_pending(list, entry_for(list, claim->word));
        if (atomic_compare_exchange_strong(claim->word, &found, claim->value)) {
            return true;
        }
        set_pending(list, claim->earlier_pending);
    }
    return false;
}

void claim_drop(const struct claim *claim)
{
    uint64_t value = claim->value;
    atomic_compare_exchange_strong(claim->word, &value, 0);
    set_pending(claim->list, claim->earlier_pending);
}

bool claims_include(const struct claims *claims, uint64_t segment)
{
    for (unsigned index = 0; index < CLAIMS_MAX; index++) {
        if (segment_in(atomic_load(&claims->words[index]), index) == segment) {
            return true;
        }
    }
    return false;
}
