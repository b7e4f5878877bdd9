/*
 * When mimalloc is loaded. That is half of what a start would cost, and few processes need it. But
 * the need arises inside a read, where dlopen is seldom safe; the table then does without.
 */
#include "cache/chunks.h"
#include "cache/geometry.h"
#include "runtime/memo.h"
#include "runtime/symbols.h"
#include "watch/generations.h"

#include <sys/single_threaded.h>

enum {
    STACK_DEPTH_MAX = 256 << 10 /* any deeper, it may be a coroutine's small stack */
};

/* A heap shared with the host could be entered from a signal handler while the host is in it. */
static bool host_uses_mimalloc(void)
{
    return symbols_search(symbols_first_object(), "mi_malloc") != NULL;
}

/* The program's arguments lie at the top of its first stack. */
static bool can_load_now(void)
{
    return __libc_single_threaded && !generations.must_not_load && !generations.unseen_channel &&
           (uintptr_t)program_arguments - (uintptr_t)__builtin_frame_address(0) < STACK_DEPTH_MAX &&
           !host_uses_mimalloc();
}

AT_START static void start(void)
{
    const struct sacache_config *config = &memo_table->config;
    bool asked_for_more = config->entries * config->entry_size >
                          (uint64_t)GEOMETRY_DEFAULT_ENTRIES * GEOMETRY_DEFAULT_ENTRY_SIZE;
    if (!asked_for_more || memo_is_sharing()) {
        chunks_can_load_mimalloc = can_load_now;
    } else if (!host_uses_mimalloc()) {
        chunks_load_mimalloc();
    }
}

MODULE(allocator) = {.start = start};
