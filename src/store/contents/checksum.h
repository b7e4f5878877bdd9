/* The checksums of a store's format. Stores on users' disks depend on them. */
#ifndef SACACHE_STORE_CONTENTS_CHECKSUM_H
#define SACACHE_STORE_CONTENTS_CHECKSUM_H

#include "store/contents/store.h"

enum {
    CHECKSUM_PIECE = 64 << 10
};

/* Of some bytes, as those of this version at this offset. */
uint64_t checksum_piece(struct store_key key, uint64_t offset, const void *bytes, size_t size);

/* A file's is the sum of its ranges'. Each begins at a multiple of CHECKSUM_PIECE. */
uint64_t checksum_range(struct store_key key, uint64_t offset, const void *bytes, size_t size);

#endif
