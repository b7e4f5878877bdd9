/* The kinds of file system that must be treated differently. */
#ifndef SACACHE_RECORD_FILESYSTEM_KIND_H
#define SACACHE_RECORD_FILESYSTEM_KIND_H

#include <stdbool.h>

enum filesystem {
    FILESYSTEM_UNKNOWN,
    FILESYSTEM_LOCAL,
    FILESYSTEM_MEMORY,  /* tmpfs */
    FILESYSTEM_VIRTUAL, /* makes up its contents at each read */
    FILESYSTEM_CLUSTER, /* Lustre, GPFS, CephFS: with inode numbers and stamps that last */
    FILESYSTEM_FOREIGN, /* its inode numbers and timestamps prove nothing, as on FUSE */
    FILESYSTEM_NFS,     /* uses inode numbers again at once, but not file handles */
};

/* Neither is ever unknown: what we have not heard of is taken as foreign. */
enum filesystem filesystem_of_type(long type);        /* the f_type of statfs */
enum filesystem filesystem_of_name(const char *name); /* as in /proc/filesystems */

/* It may answer fstat from a cache, and has a clock of its own. */
static inline bool filesystem_is_remote(enum filesystem kind)
{
    return kind >= FILESYSTEM_CLUSTER;
}

#endif
