/* Asks the kernel whether a page can be read, and estimates the size of an opaque object. */
#include "calls/memory.h"

#include "cache/bounds.h"
#include "runtime/real.h"

#include <errno.h>
#include <string.h>

enum {
    BLOCK_ALIGNMENT = 16,
    BLOCK_SIZE_MIN = 32,
};

/*
 * The kernel reads the mask before it refuses the operation, so nothing changes. Every sandbox
 * allows this call, unlike process_vm_readv. A null mask would not be read at all.
 */
static bool page_is_readable(const void *address)
{
    uintptr_t word = (uintptr_t)address & ~(uintptr_t)(sizeof(uint64_t) - 1);
    return word && KERNEL(rt_sigprocmask, -1, word, NULL, sizeof(uint64_t)) == -EINVAL;
}

size_t memory_readable(const void *start, size_t size)
{
    size_t readable = 0;
    while (readable < size && page_is_readable((const char *)start + readable)) {
        readable += memory_left_in_page((const char *)start + readable);
    }
    return smaller(readable, size);
}

size_t memory_string_size(const char *string, size_t bound)
{
    for (size_t size = 0; size < bound;) {
        if (size && !page_is_readable(string + size)) {
            return SIZE_MAX;
        }
        size_t part = smaller(bound - size, memory_left_in_page(string + size));
        size_t length = strnlen(string + size, part);
        if (length < part) {
            return size + length + 1;
        }
        size += part;
    }
    return bound;
}

/* Not memcpy, which a host's sanitizer would catch reading past the end. */
static void copy_bytewise(void *to, const void *from, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        ((unsigned char *)to)[i] = ((const volatile unsigned char *)from)[i];
    }
}

struct edge memory_edge(const unsigned char *start, size_t extent)
{
    const unsigned char *end = start + extent;
    struct edge edge = {.size = MEMORY_EDGE_MAX - (uintptr_t)end % MEMORY_EDGE_MAX};
    if ((!extent || (uintptr_t)end % MEMORY_PAGE == 0) && !page_is_readable(end)) {
        edge.size = 0;
    }
    copy_bytewise(edge.bytes, end, edge.size);
    return edge;
}

bool memory_is_block_header(const void *address, uint64_t word)
{
    return (uintptr_t)address % BLOCK_ALIGNMENT == sizeof word && !(word & sizeof word) &&
           word >= BLOCK_SIZE_MIN && word <= UINT32_MAX;
}

size_t memory_object_size(const void *object, const struct layout *layout, size_t guess)
{
    if (layout->size > 1) {
        return memory_readable(object, layout->size);
    }
    size_t readable = memory_readable(object, MEMORY_OBJECT_MAX);
    uint64_t word = 0;
    const char *header = (const char *)object - sizeof word;
    if (readable && ((uintptr_t)object % MEMORY_PAGE >= sizeof word || page_is_readable(header))) {
        copy_bytewise(&word, header, sizeof word);
    }
    size_t block = (word & ~(uint64_t)(BLOCK_ALIGNMENT - 1)) - sizeof word;
    return smaller(readable, memory_is_block_header(header, word) ? block : guess);
}
