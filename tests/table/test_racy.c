/* Comparing memory that may be changing. */
#include "cache/racy.h"
#include "support/unit.h"

#include <sys/mman.h>
#include <unistd.h>

enum {
    SIZE_MAX_TRIED = 300
};

static int memcmp_calls;

/* Takes the place of libc's in this program. */
int memcmp(const void *left, const void *right, size_t size)
{
    memcmp_calls++;
    for (const volatile uint8_t *one = left, *other = right; size--; one++, other++) {
        if (*one != *other) {
            return *one - *other;
        }
    }
    return 0;
}

UNIT_TEST(every_byte_is_compared_and_none_beyond_and_not_by_memcmp)
{
    static const uint8_t zeros[SIZE_MAX_TRIED];
    size_t page = (size_t)getpagesize();
    uint8_t *pages = mmap(NULL, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CU_ASSERT_FATAL(mprotect(pages + page, page, PROT_READ | PROT_WRITE) == 0);
    int wrong = 0;
    memcmp_calls = 0;
    for (size_t size = 0; size <= SIZE_MAX_TRIED; size++) {
        uint8_t *edges[] = {pages + page, pages + 2 * page - size};
        for (int edge = 0; edge < 2; edge++) {
            wrong += !racy_equal(edges[edge], zeros, size);
            for (size_t at = 0; at < size; at++) {
                edges[edge][at] = 0x80;
                wrong += racy_equal(edges[edge], zeros, size);
                edges[edge][at] = 0;
            }
        }
    }
    CU_ASSERT_EQUAL(wrong, 0);
    CU_ASSERT_EQUAL(memcmp_calls, 0);
}
