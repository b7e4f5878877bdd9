/* Sizes the hints at start-up. */
#include "reads/prefetch.h"

#include "runtime/lazy.h"
#include "runtime/module.h"

enum {
    PLACES_MAX = 1 << 16
};

LARGE uint64_t prefetch_places[PLACES_MAX];

struct prefetch_hints prefetch_hints = {.places = prefetch_places};

/* A small table uses few of the places, and the rest are never touched. */
AT_START static void start(void)
{
    prefetch_hints.block_shift = 63 - (unsigned)__builtin_clzll(settings.table.entry_size);
    while (prefetch_hints.mask < settings.table.entries && prefetch_hints.mask < PLACES_MAX - 1) {
        prefetch_hints.mask = prefetch_hints.mask * 2 + 1;
    }
}

MODULE(prefetch) = {.start = start};
