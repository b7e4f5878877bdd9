/* Mapping, protecting and reserving pages. */
#include "cache/pages.h"

#include "cache/geometry.h"
#include "cache/system_call.h"

#include <errno.h>
#include <linux/futex.h>
#include <sys/mman.h>
#include <unistd.h>

/* Newer than some of the headers that this must build with. */
enum {
    ADVICE_POPULATE_WRITE = 23, /* Linux 5.14 */
    ADVICE_COLLAPSE = 25,       /* Linux 6.1 */
};

static void *map_anonymous(size_t size, int protection)
{
    return system_call_address(SYSTEM_CALL(mmap, NULL, size, protection,
                                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0));
}

void *pages_map(size_t size)
{
    return map_anonymous(size, PROT_READ | PROT_WRITE);
}

AT_START void *pages_map_unwritable(size_t size)
{
    return map_anonymous(size, PROT_READ);
}

void pages_unmap(void *pages, size_t size)
{
    if (pages) {
        SYSTEM_CALL(munmap, pages, size);
    }
}

static uintptr_t page_of(const void *byte)
{
    return (uintptr_t)byte & -(uintptr_t)getpagesize();
}

AT_START bool pages_make_writable(void *bytes, size_t size)
{
    uintptr_t first = page_of(bytes);
    return SYSTEM_CALL(mprotect, first, (uintptr_t)bytes + size - first, PROT_READ | PROT_WRITE) ==
           0;
}

/* The kernel ORs 0 into a word, atomically, and answers EFAULT where we would get a signal. */
static bool touch_from_kernel(uintptr_t page)
{
    uint32_t no_waiters = 0;
    return SYSTEM_CALL(futex, &no_waiters, FUTEX_WAKE_OP_PRIVATE, 0, 0, page,
                       FUTEX_OP(FUTEX_OP_OR, 0, FUTEX_OP_CMP_EQ, 0)) >= 0;
}

bool pages_reserve(void *bytes, size_t size)
{
    uintptr_t page = page_of(bytes);
    uintptr_t end = (uintptr_t)bytes + size;
    long result = SYSTEM_CALL(madvise, page, end - page, ADVICE_POPULATE_WRITE);
    if (result == 0 || result == -EFAULT || result == -ENOMEM) {
        return result == 0;
    }
    while (page < end && touch_from_kernel(page)) {
        page += (uintptr_t)getpagesize();
    }
    return page >= end;
}

void pages_prefer_huge(void *pages, size_t size, size_t touched)
{
    uintptr_t start = geometry_round_up((uintptr_t)pages, HUGE_PAGE);
    uintptr_t end = ((uintptr_t)pages + size) / HUGE_PAGE * HUGE_PAGE;
    uintptr_t touched_end = geometry_round_up((uintptr_t)pages + touched, HUGE_PAGE);
    if (start < end && SYSTEM_CALL(madvise, start, end - start, MADV_HUGEPAGE) == 0 && touched &&
        start < touched_end) {
        SYSTEM_CALL(madvise, start, (touched_end < end ? touched_end : end) - start,
                    ADVICE_COLLAPSE);
    }
}

bool pages_are_locked(void)
{
    unsigned char resident = 0;
    void *page = pages_map(1);
    if (page) {
        SYSTEM_CALL(mincore, page, 1, &resident);
        pages_unmap(page, 1);
    }
    return !page || resident & 1;
}
