/* Reads the host's memory beyond what a prototype vouches for, without a fault. Keeps errno. */
#ifndef SACACHE_CALLS_MEMORY_H
#define SACACHE_CALLS_MEMORY_H

#include "prototype/prototype.h"

enum {
    MEMORY_PAGE = 4096, /* no page is smaller */
    MEMORY_EDGE_MAX = 16,
    MEMORY_GUESS_SHORT = 32,
    MEMORY_GUESS_LONG = 64,
    MEMORY_OBJECT_MAX = 1024,
};

static inline size_t memory_left_in_page(const void *address)
{
    return MEMORY_PAGE - (uintptr_t)address % MEMORY_PAGE;
}

/* How many of these bytes can be read. Takes a system call for each page. */
size_t memory_readable(const void *start, size_t size);

/* With its NUL, but at most `bound`. SIZE_MAX if readable memory ends first. */
size_t memory_string_size(const char *string, size_t bound);

/* The bytes from the end of an extent to the next multiple of 16; the rest are 0. */
struct edge {
    unsigned char bytes[MEMORY_EDGE_MAX];
    size_t size;
};

struct edge memory_edge(const unsigned char *start, size_t extent);

/* Whether this could be the word that glibc's malloc keeps before a block. */
bool memory_is_block_header(const void *address, uint64_t word);

/* How much to watch behind a handle: its type's size, its block from malloc, or else `guess`. */
size_t memory_object_size(const void *object, const struct layout *layout, size_t guess);

#endif
