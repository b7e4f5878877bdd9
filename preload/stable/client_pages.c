/* Learns whether the kernel already holds pages of a file. */
#include "stable/client_pages.h"

#include "cache/bounds.h"
#include "cache/system_call.h"
#include "runtime/real.h"
#include "stable/membership.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    WINDOW_PAGES = 512,
    SEARCH_SIZE_MAX = 1 << 30, /* a program that reads one page must not wait for a search of all */
    CLOCK_SKEW_MAX = 3600,     /* seconds */
};

/* True also if the kernel will not say. */
static bool has_resident_page(int fd, uint64_t offset, size_t pages)
{
    unsigned char flags[WINDOW_PAGES] = {0};
    size_t size = pages * (size_t)getpagesize();
    void *window =
        system_call_address(KERNEL(mmap, NULL, size, PROT_NONE, MAP_PRIVATE, fd, offset));
    bool found = !window || KERNEL(mincore, window, size, flags) < 0;
    for (size_t i = 0; i < pages; i++) {
        found |= flags[i] & 1;
    }
    if (window) {
        KERNEL(munmap, window, size);
    }
    return found;
}

static bool first_page_is_fetched(int fd)
{
    struct rusage before = {0};
    struct rusage after = {0};
    char byte;
    KERNEL(getrusage, RUSAGE_THREAD, &before);
    KERNEL(pread64, fd, &byte, 1, 0);
    KERNEL(getrusage, RUSAGE_THREAD, &after);
    return after.ru_inblock > before.ru_inblock;
}

static bool is_older_than_boot(const struct binding *binding)
{
    int64_t boot = (calendar_now() - clock_read(CLOCK_BOOTTIME)) / SECOND;
    return binding->status.st_ctim.tv_sec < boot - CLOCK_SKEW_MAX;
}

bool client_pages_may_be_old(const struct binding *binding, int fd)
{
    uint64_t page = (uint64_t)getpagesize();
    uint64_t pages = ((uint64_t)binding->status.st_size + page - 1) / page;
    if (binding->mount.kind != FILESYSTEM_NFS || !pages || is_older_than_boot(binding)) {
        return false;
    }
    uint64_t searched = smaller(pages, SEARCH_SIZE_MAX / page);
    for (uint64_t at = 0; at < searched; at += WINDOW_PAGES) {
        if (has_resident_page(fd, at * page, smaller(WINDOW_PAGES, searched - at))) {
            /* Of a file that we could not write, mincore says so even past the end. */
            return !has_resident_page(fd, pages * page, 1) || !first_page_is_fetched(fd);
        }
    }
    return false;
}
