/* Learns whether the kernel already holds pages of a file. */
#include "stable/client_pages.h"

#include "cache/bounds.h"
#include "cache/system_call.h"
#include "runtime/real.h"
#include "stable/membership.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    WINDOW_PAGES = 512,
    FEW = 16,                  /* to fetch one page in so many again is worth the copy */
    SEARCH_SIZE_MAX = 1 << 30, /* a program that reads one page must not wait for a search of all */
    CLOCK_SKEW_MAX = 3600,     /* seconds */
};

/* All count if the kernel will not say. */
static uint64_t count_resident(int fd, uint64_t first, uint64_t end)
{
    uint64_t page = (uint64_t)getpagesize();
    uint64_t count = 0;
    for (; first < end; first += WINDOW_PAGES) {
        unsigned char flags[WINDOW_PAGES] = {0};
        uint64_t pages = smaller(WINDOW_PAGES, end - first);
        long window = KERNEL(mmap, NULL, pages * page, PROT_NONE, MAP_PRIVATE, fd, first * page);
        bool is_known =
            system_call_address(window) && KERNEL(mincore, window, pages * page, flags) == 0;
        for (uint64_t i = 0; i < pages; i++) {
            count += !is_known || flags[i] & 1;
        }
        if (system_call_address(window)) {
            KERNEL(munmap, window, pages * page);
        }
    }
    return count;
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
    uint64_t resident = count_resident(fd, 0, searched);
    /* Of a file that we could not write, mincore says that all is resident, even past the end. */
    if (resident && count_resident(fd, pages, pages + 1)) {
        return !first_page_is_fetched(fd);
    }
    if (resident && resident <= searched / FEW) {
        KERNEL(fadvise64, fd, 0, 0, POSIX_FADV_DONTNEED);
        resident = count_resident(fd, 0, searched);
    }
    return resident != 0;
}
