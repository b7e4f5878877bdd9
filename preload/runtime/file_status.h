/* Asking the kernel about a file. */
#ifndef SACACHE_RUNTIME_FILE_STATUS_H
#define SACACHE_RUNTIME_FILE_STATUS_H

#include "store/version.h"

#include <stdbool.h>
#include <sys/stat.h>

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
    uint64_t identity; /* its file_identity */
    uint64_t mount_id; /* unlike stamps.mount it is there from Linux 5.8 on, but is used again */
    uint32_t mode;
    uint32_t links;
    uint32_t owner;
    bool from_server;
    bool on_disk; /* known to be on a file system of this host, tmpfs included. Only statx tells */
};

/* 0 for anything but a regular file. */
static inline uint64_t status_identity(const struct status *status)
{
    return S_ISREG(status->mode) ? status->identity : 0;
}

static inline bool statuses_look_alike(const struct status *one, const struct status *other)
{
    return one->stamps.device == other->stamps.device && one->stamps.size == other->stamps.size &&
           one->stamps.modified == other->stamps.modified;
}

struct status status_of_stat(const struct stat *raw);

/* Each returns false if the kernel will not say. */
bool status_of_descriptor(int fd, struct status *status);
bool status_of_path(int folder, const char *path, struct status *status);

/* Past the attribute cache of NFS or FUSE, if it can: see `from_server`. */
bool status_from_server(int fd, struct status *status);

/* From that cache, with no request. `flags` are those of fstatat; "" stands for the descriptor. */
bool status_cached(int folder, const char *path, int flags, struct status *status);

/* The same, for a caller that needs the error. Returns it, or 0. */
int status_cached_error(int folder, const char *path, int flags, struct status *status);

/* The number that its mount has in mountinfo, with no request. False before Linux 5.8. */
bool status_listed_mount_id(int folder, const char *path, uint64_t *id);

struct full_status {
    struct stat raw;
    uint64_t mount_id;
    bool is_automount_point; /* and nothing is mounted there yet */
};

/* All that stat would give, with the flags of statx. Returns 0 or the error. */
int status_in_full(int folder, const char *path, int flags, struct full_status *status);

#endif
