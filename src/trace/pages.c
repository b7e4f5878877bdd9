/* The arithmetic of pages, checked for overflow. */
#include "trace/pages.h"

const char *pages_of_request(struct paging paging, uint64_t offset, uint64_t size,
                             struct key_run *pages)
{
    uint64_t last = 0;
    if (size == 0) {
        *pages = (struct key_run){0};
        return NULL;
    }
    if (__builtin_mul_overflow(offset, paging.offset_unit, &offset) ||
        __builtin_mul_overflow(size, paging.size_unit, &size) ||
        __builtin_add_overflow(offset, size - 1, &last)) {
        return "the request ends beyond 2^64 bytes. Check --offset-unit and --size-unit";
    }
    uint64_t first_page = offset / paging.page_size;
    uint64_t further_pages = last / paging.page_size - first_page;
    if (further_pages >= RUN_KEYS_MAX) {
        return "the request touches more than the limit of 2^24 pages";
    }
    *pages = (struct key_run){first_page, further_pages + 1};
    return NULL;
}
