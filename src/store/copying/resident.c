/* Goes through a file by windows: asks which pages are there, reads them, and asks again. */
#include "store/copying/resident.h"

#include "cache/bounds.h"
#include "cache/system_call.h"

#include <unistd.h>

#define PAGEMAP_PRESENT (UINT64_C(1) << 63)
#define PAGEMAP_OF_FILE (UINT64_C(1) << 61) /* a private page that was written is anonymous */

enum {
    WINDOW_PAGES_MAX = BATCH_PIECE / 4096,
    WINDOWS_PER_CLOCK = 64,
};

/* It lies within one window. */
struct pages {
    uint64_t first;
    size_t count;
    unsigned char is_held[WINDOW_PAGES_MAX];
};

static uint64_t page_size(void)
{
    return (uint64_t)getpagesize();
}

static bool ask_pagemap(const struct resident_view *view, struct pages *pages)
{
    const uint64_t wanted = PAGEMAP_PRESENT | PAGEMAP_OF_FILE;
    uint64_t entries[WINDOW_PAGES_MAX];
    uint64_t number = (view->pagemap_address + pages->first * page_size()) / page_size();
    size_t size = pages->count * sizeof *entries;
    if (SYSTEM_CALL(pread64, view->pagemap, entries, size, number * sizeof *entries) !=
        (long)size) {
        return false;
    }
    for (size_t i = 0; i < pages->count; i++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): the kernel wrote it */
        pages->is_held[i] = (entries[i] & wanted) == wanted;
    }
    return true;
}

static bool ask(const struct resident_view *view, struct pages *pages)
{
    return view->pagemap >= 0 ? ask_pagemap(view, pages)
                              : SYSTEM_CALL(mincore, view->address + pages->first * page_size(),
                                            pages->count * page_size(), pages->is_held) == 0;
}

/* Another thread may have written to one while it was read. */
static bool are_still_held(const struct resident_view *view, uint64_t offset, uint64_t length)
{
    struct pages pages = {.first = offset / page_size()};
    pages.count = (offset + length - 1) / page_size() - pages.first + 1;
    bool held = ask(view, &pages);
    for (size_t i = 0; i < pages.count; i++) {
        held &= pages.is_held[i] & 1;
    }
    return held;
}

static void copy_missing(const struct resident_view *view, struct batch *batch, uint64_t offset,
                         uint64_t end)
{
    while (offset < end) {
        struct store_stretch stretch =
            store_stretch_at(batch->store, batch->original.key, offset, end - offset);
        if (!stretch.held && store_admits(batch->store, &batch->original, offset, stretch.length) &&
            batch_read(batch, view->memory, view->address + offset, offset, stretch.length) &&
            !are_still_held(view, offset, stretch.length)) {
            batch_undo(batch);
        }
        offset += stretch.length;
    }
}

static bool is_newly_seen(const struct resident_view *view, const struct pages *pages, size_t index)
{
    uint64_t page = pages->first + index;
    uint64_t bit = UINT64_C(1) << page % 64;
    if (!(pages->is_held[index] & 1) || (view->seen && view->seen[page / 64] & bit)) {
        return false;
    }
    if (view->seen) {
        view->seen[page / 64] |= bit;
    }
    return true;
}

static uint64_t copy_window(const struct resident_view *view, struct batch *batch,
                            const struct pages *pages)
{
    uint64_t total = 0;
    for (size_t start = 0, stop; start < pages->count; start = stop + 1) {
        for (stop = start; stop < pages->count && is_newly_seen(view, pages, stop); stop++) {
        }
        copy_missing(view, batch, (pages->first + start) * page_size(),
                     smaller((pages->first + stop) * page_size(), batch->original.size));
        total += (stop - start) * page_size();
    }
    return total;
}

uint64_t resident_copy(const struct resident_view *view, struct batch *batch, uint64_t offset,
                       uint64_t length)
{
    uint64_t end = smaller(offset + length, batch->original.size);
    uint64_t total = 0;
    uint64_t found = 0;
    for (unsigned windows = 0; offset < end; windows++) {
        uint64_t size = smaller(end - offset, BATCH_PIECE - offset % BATCH_PIECE);
        struct pages pages = {offset / page_size(), (size - 1) / page_size() + 1, {0}};
        bool reads_clock = found || windows % WINDOWS_PER_CLOCK == 0;
        if ((reads_clock && !batch_goes_on(batch)) || !ask(view, &pages)) {
            break;
        }
        found = copy_window(view, batch, &pages);
        total += found;
        offset += size;
    }
    return total;
}
