/* Buffers too large for a host's stack, lent for the length of one call. */
#ifndef SACACHE_RUNTIME_SCRATCH_H
#define SACACHE_RUNTIME_SCRATCH_H

#include "runtime/guard.h"

/* Lives on the stack, between a begin and an end that nest with those of other cleanup handlers. */
struct scratch {
    struct _pthread_cleanup_buffer cleanup;
    struct lock *volatile lock;
    char *bytes;
};

/* At least PATH_MAX, and a whole number of blocks. */
size_t scratch_size(void);

/* Returns false if none is free. A jump or a cancellation gives the buffer back. */
bool scratch_begin(struct scratch *scratch);
void scratch_end(struct scratch *scratch);

#endif
