/* Memory straight from the kernel, whatever its size of page. All of this keeps errno. */
#ifndef SACACHE_CACHE_PAGES_H
#define SACACHE_CACHE_PAGES_H

#include <stdbool.h>
#include <stddef.h>

/* For code that every start runs. The linker then puts it together, which saves page faults. */
#define AT_START __attribute__((cold))

enum {
    PAGE_SIZE_MAX = 64 << 10,
    HUGE_PAGE = 2 << 20,
};

/* Zeroed pages that cost nothing until they are touched, or NULL. */
void *pages_map(size_t size);
void pages_unmap(void *pages, size_t size);

/* The same, but read-only: not even mlockall makes these cost anything. */
void *pages_map_unwritable(size_t size);

/* These two work on every page that holds one of the bytes. */
bool pages_make_writable(void *bytes, size_t size);

/* Gives shared pages their memory. False where touching them would have raised SIGBUS. */
bool pages_reserve(void *bytes, size_t size);

/* Asks for huge pages, as far as whole ones fit. The first `touched` bytes are moved into them. */
void pages_prefer_huge(void *pages, size_t size, size_t touched);

/* Whether new mappings are resident at once, as after mlockall(MCL_FUTURE). */
bool pages_are_locked(void);

#endif
