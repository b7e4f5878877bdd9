/* Counts what the dynamic linker fetched from stable folders, so that the summary can say so. */
#include "runtime/module.h"
#include "stable/lookup.h"

#include <link.h>
#include <stdlib.h>

static bool forked;

static int count_library(struct dl_phdr_info *info, size_t size, void *count)
{
    (void)size;
    *(uint64_t *)count += folders_hold_as_spelled(info->dlpi_name);
    return 0;
}

static void count_libraries(void)
{
    uint64_t count = 0;
    /* In the child of a fork, the linker's lock may be held by a thread that is gone. */
    if (!forked) {
        dl_iterate_phdr(count_library, &count);
    }
    if (count && folders_prepare() && lookup_has_met_server()) {
        memo_run->unserved_libraries += count;
        memo_run->programs_with_unserved++;
    }
}

AT_START static void start(void)
{
    if (memo_run && settings.stable && !settings.libraries) {
        atexit(count_libraries);
    }
}

static void enter_child(void)
{
    forked = true;
}

MODULE(unserved) = {.start = start, .enter_child = enter_child};
