/* Asking the kernel which file a path or a descriptor leads to, with no request to a server. */
#ifndef SACACHE_STABLE_INODES_H
#define SACACHE_STABLE_INODES_H

#include "runtime/file_status.h"

#include <stddef.h>
#include <sys/stat.h>

struct inode {
    uint64_t device;
    uint64_t identity;
    uint32_t mode;
    uint32_t links;
    int64_t size;
    struct timespec modified;
};

/* `flags` are those of fstatat, and "" stands for the descriptor. False if there is no such file.
 */
bool inode_at(int folder, const char *path, int flags, struct inode *inode);

/* Tells a FUSE mount from an earlier one that had the same device. 0 if nothing does. */
uint64_t inode_mount(uint64_t device);

struct inode inode_of_status(const struct stat *status);

static inline bool inodes_look_alike(const struct inode *one, const struct inode *other)
{
    return one->device == other->device && one->size == other->size &&
           one->modified.tv_sec == other->modified.tv_sec &&
           one->modified.tv_nsec == other->modified.tv_nsec;
}

/* Writes the absolute path with no links. False if it has none, or it does not fit. */
bool inode_name(int folder, const char *path, int flags, char *to, size_t room);

#endif
