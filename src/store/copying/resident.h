/* Copies the pages of a file that the kernel holds already, which costs the server nothing. */
#ifndef SACACHE_STORE_COPYING_RESIDENT_H
#define SACACHE_STORE_COPYING_RESIDENT_H

#include "store/copying/batch.h"

/*
 * Addresses are those that the file's first byte would have. Pages are read through
 * /proc/self/mem, where one that has gone gives an error and no SIGBUS.
 */
struct resident_view {
    long memory;
    uintptr_t address; /* in this process */

    /*
     * If negative, mincore says which pages are held. Otherwise it is a /proc/PID/pagemap, and the
     * pages are those which that process has touched and not written.
     */
    long pagemap;
    uintptr_t pagemap_address;

    uint64_t *seen; /* NULL, or a bit for each page of the file: these are passed over, and set */
};

/* Of a range of the file that begins with a page. Returns how many bytes it has newly seen. */
uint64_t resident_copy(const struct resident_view *view, struct batch *batch, uint64_t offset,
                       uint64_t length);

#endif
