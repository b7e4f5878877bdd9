/* The caller's buffers, filled from the front. */
#ifndef SACACHE_READS_SCATTER_H
#define SACACHE_READS_SCATTER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/uio.h>

struct scatter {
    const struct iovec *part;
    size_t used; /* of that part */
};

/* Linux transfers no more than this in one call. */
#define SCATTER_SIZE_MAX ((size_t)0x7ffff000)

/* Weeds out what the kernel would refuse and we would crash on, as far as the address shows. */
static inline bool scatter_address_is_plausible(const void *address, size_t size)
{
    const uintptr_t lowest = 4096;
    const uintptr_t end_of_user_space = (uintptr_t)1 << 47;
    return (uintptr_t)address >= lowest && (uintptr_t)address < end_of_user_space &&
           size <= end_of_user_space - (uintptr_t)address;
}

/* The room in all parts, or 0 if they are unusual in any way. */
size_t scatter_size(const struct iovec *parts, int count);

/* Each moves past `size` bytes. The first says where they go; or fails, if not to one place. */
void *scatter_place(struct scatter *scatter, size_t size);
void scatter_write(struct scatter *scatter, const char *bytes, size_t size);
bool scatter_equals(struct scatter *scatter, const char *bytes, size_t size);

#endif
