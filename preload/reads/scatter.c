/* Walks an array of iovecs. */
#include "reads/scatter.h"

#include <limits.h>
#include <string.h>

size_t scatter_size(const struct iovec *parts, int count)
{
    if (count <= 0 || count > IOV_MAX || !scatter_address_is_plausible(parts, sizeof *parts)) {
        return 0;
    }
    size_t total = 0;
    for (const struct iovec *part = parts; part < parts + count; part++) {
        if (part->iov_len > SCATTER_SIZE_MAX - total ||
            ((part->iov_len || part->iov_base) &&
             !scatter_address_is_plausible(part->iov_base, part->iov_len))) {
            return 0;
        }
        total += part->iov_len;
    }
    return total;
}

/* The next stretch of at most `*size` bytes. */
static char *take(struct scatter *scatter, size_t *size)
{
    while (scatter->used == scatter->part->iov_len) {
        scatter->part++;
        scatter->used = 0;
    }
    char *start = (char *)scatter->part->iov_base + scatter->used;
    size_t room = scatter->part->iov_len - scatter->used;
    *size = *size < room ? *size : room;
    scatter->used += *size;
    return start;
}

void *scatter_place(struct scatter *scatter, size_t size)
{
    size_t stretch = size;
    void *start = take(scatter, &stretch);
    return stretch == size ? start : NULL;
}

void scatter_write(struct scatter *scatter, const char *bytes, size_t size)
{
    for (size_t stretch = size; size; bytes += stretch, stretch = size -= stretch) {
        char *start = take(scatter, &stretch);
        memcpy(start, bytes, stretch);
    }
}

bool scatter_equals(struct scatter *scatter, const char *bytes, size_t size)
{
    for (size_t stretch = size; size; bytes += stretch, stretch = size -= stretch) {
        const char *start = take(scatter, &stretch);
        if (memcmp(start, bytes, stretch) != 0) {
            return false;
        }
    }
    return true;
}
