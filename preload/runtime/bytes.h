/* Copying a few bytes on the way of a hit. */
#ifndef SACACHE_RUNTIME_BYTES_H
#define SACACHE_RUNTIME_BYTES_H

#include <string.h>

/* Where GCC knows a bound on the size it uses `rep movs`, whose start is a tenth of a hit. */
static inline void bytes_copy(void *to, const void *from, size_t size)
{
    __asm__("" : "+r"(size));
    memcpy(to, from, size);
}

#endif
