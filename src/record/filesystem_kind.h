/* The kinds of file system that must be treated differently. */
#ifndef SACACHE_RECORD_FILESYSTEM_KIND_H
#define SACACHE_RECORD_FILESYSTEM_KIND_H

#include <stdbool.h>

enum filesystem {
    FILESYSTEM_UNKNOWN,
    FILESYSTEM_LOCAL,
    FILESYSTEM_MEMORY,  /* tmpfs */
    FILESYSTEM_REMOTE,  /* may answer fstat from a cache, and has a clock of its own */
    FILESYSTEM_FOREIGN, /* remote, and its inode numbers and timestamps prove nothing, as on FUSE */
    FILESYSTEM_VIRTUAL, /* makes up its contents at each read */
};

/* From the f_type of statfs. Never unknown: what we have not heard of is taken as foreign. */
enum filesystem filesystem_of_type(long type);

static inline bool filesystem_is_remote(enum filesystem kind)
{
    return kind == FILESYSTEM_REMOTE || kind == FILESYSTEM_FOREIGN;
}

#endif
