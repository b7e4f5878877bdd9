/* Asking the kernel about an open file. */
#ifndef SACACHE_RUNTIME_FILE_STATUS_H
#define SACACHE_RUNTIME_FILE_STATUS_H

#include "cache/hash.h"

#include <stdbool.h>

/* Two files with equal stamps have the same contents, once those stamps are old enough. */
struct stamps {
    uint64_t mount; /* a number that no other mount has had, or 0 before Linux 6.8 */
    uint64_t device;
    uint64_t inode;
    int64_t size;
    int64_t modified; /* nanoseconds */
    int64_t changed;
};

struct status {
    struct stamps stamps;
    bool regular;
    bool unlinked;
    bool from_server;
};

/* Stands for a file where a mix-up costs only hits. Never 0. */
static inline uint64_t file_identity(uint64_t device, uint64_t inode)
{
    return hash_mix(hash_mix(device) + inode) | 1;
}

static inline uint64_t status_identity(const struct status *status)
{
    return status->regular ? file_identity(status->stamps.device, status->stamps.inode) : 0;
}

/* Each returns false if the kernel will not say. */
bool status_of_descriptor(int fd, struct status *status);
bool status_of_path(int folder, const char *path, struct status *status);

/* Past the attribute cache of NFS or FUSE, if it can: see `from_server`. */
bool status_from_server(int fd, struct status *status);

#endif
