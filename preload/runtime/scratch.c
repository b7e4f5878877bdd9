/* A pool of large buffers, mapped at first use. */
#include "runtime/scratch.h"

#include "cache/address_space.h"
#include "cache/geometry.h"
#include "runtime/lazy.h"
#include "runtime/module.h"

enum {
    BUFFER_COUNT = 64,
    SIZE_MIN = 256 << 10,
};

static struct {
    struct lock lock;
    _Atomic(void *) bytes;
} pool[BUFFER_COUNT];

size_t scratch_size(void)
{
    return geometry_round_up(SIZE_MIN, settings.table.entry_size);
}

static void give_back(void *loan)
{
    struct scratch *scratch = loan;
    if (scratch->lock) {
        lock_recover(scratch->lock, lock_self());
    }
}

bool scratch_begin(struct scratch *scratch)
{
    scratch->lock = NULL;
    scratch->bytes = NULL;
    _pthread_cleanup_push(&scratch->cleanup, give_back, scratch);
    for (int i = 0; i < BUFFER_COUNT; i++) {
        if (atomic_load_explicit(&pool[i].lock.owner, memory_order_relaxed)) {
            continue;
        }
        scratch->lock = &pool[i].lock; /* before it is taken, in case a jump comes in between */
        if (lock_try(scratch->lock)) {
            /* Under a limit on address space, the pool gets an eighth of what the table does. */
            if (i == 0 || pool[i].bytes ||
                (size_t)i * scratch_size() < address_space_for_private() / 8) {
                scratch->bytes = lazy_pages(&pool[i].bytes, scratch_size());
            }
            break;
        }
    }
    if (!scratch->bytes) {
        scratch_end(scratch);
    }
    return scratch->bytes != NULL;
}

void scratch_end(struct scratch *scratch)
{
    give_back(scratch);
    _pthread_cleanup_pop(&scratch->cleanup, 0);
}

/* Only after a fork: a thread's outer call may still be using its buffer after a jump. */
static void recover(uint32_t owner)
{
    for (int i = 0; owner == LOCK_ANY_OWNER && i < BUFFER_COUNT; i++) {
        lock_recover(&pool[i].lock, owner);
    }
}

MODULE(scratch) = {.recover = recover};
