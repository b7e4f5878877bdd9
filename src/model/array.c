/* Large arrays are mapped on huge pages, and small ones come from malloc. */
#include "model/array.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20,
    MAPPED_MIN = HUGE_PAGE / 4
};

/* It stands just before the items. */
struct header {
    _Alignas(CACHE_LINE) size_t mapped_size; /* 0 if from malloc */
};

static size_t round_to_huge_page(size_t size)
{
    return (size + HUGE_PAGE - 1) & -(size_t)HUGE_PAGE;
}

static struct header *map_aligned(size_t size)
{
    size = round_to_huge_page(size);
    char *wide =
        mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (wide == MAP_FAILED) {
        return NULL;
    }
    size_t lead = round_to_huge_page((uintptr_t)wide) - (uintptr_t)wide;
    if (lead > 0) {
        munmap(wide, lead);
    }
    munmap(wide + lead + size, HUGE_PAGE - lead);
    madvise(wide + lead, size, MADV_HUGEPAGE);
    struct header *header = (struct header *)(wide + lead);
    header->mapped_size = size;
    return header;
}

void *array_create(size_t count, size_t item_size)
{
    size_t size = 0;
    if (__builtin_mul_overflow(count, item_size, &size) || size > PTRDIFF_MAX) {
        return NULL;
    }
    size += sizeof(struct header);
    void *block = NULL;
    if (size >= MAPPED_MIN) {
        block = map_aligned(size);
    } else if (posix_memalign(&block, CACHE_LINE, size) == 0) {
        memset(block, 0, size);
    }
    return block ? (struct header *)block + 1 : NULL;
}

static struct header *header_of(void *items)
{
    return (struct header *)items - 1;
}

void array_free(void *items)
{
    if (items && header_of(items)->mapped_size) {
        munmap(header_of(items), header_of(items)->mapped_size);
    } else if (items) {
        free(header_of(items));
    }
}

/* Gives the old pages back as it goes, so that a long array is never there twice. */
static void move_items(char *to, char *from, size_t size)
{
    struct header header = *header_of(from);
    for (size_t done = 0; done < size; done += HUGE_PAGE) {
        memcpy(to + done, from + done, size - done < HUGE_PAGE ? size - done : HUGE_PAGE);
        if (header.mapped_size && done > 0) {
            madvise((char *)header_of(from) + done, HUGE_PAGE, MADV_DONTNEED);
        }
    }
    array_free(from);
}

bool array_reserve(void *items, size_t *capacity, size_t count, size_t item_size)
{
    if (count <= *capacity) {
        return true;
    }
    void *grown = array_create(2 * count, item_size);
    if (!grown) {
        return false;
    }
    void *old = NULL;
    memcpy(&old, items, sizeof old);
    if (old) {
        move_items(grown, old, *capacity * item_size);
    }
    memcpy(items, &grown, sizeof grown);
    size_t mapped_size = header_of(grown)->mapped_size;
    *capacity = mapped_size ? (mapped_size - sizeof(struct header)) / item_size : 2 * count;
    return true;
}
