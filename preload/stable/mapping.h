/* An mmap of a descriptor that was opened in a stable folder. */
#ifndef SACACHE_STABLE_MAPPING_H
#define SACACHE_STABLE_MAPPING_H

#include <stdbool.h>
#include <stddef.h>

typedef long mmap_function(long address, long length, long protection, long flags, long fd,
                           long offset);

struct mapping {
    mmap_function *real;
    long address;
    size_t length;
    int protection;
    int flags;
    int fd;
    long offset;
    bool must_follow_changes; /* set if it has become a shared mapping of a copy */
};

/* Makes the call, on the store's copy where that is as good. Also for any MAP_FIXED over such. */
long mapping_make(struct mapping *mapping);

/* For a call that will be made as it is. */
void mapping_prepare_descriptor(int protection, int flags, int fd);

#endif
