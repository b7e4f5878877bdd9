/* Turns struct stat and struct statx into stamps. */
#include "runtime/file_status.h"

#include "runtime/clock.h"
#include "runtime/real.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/sysmacros.h>

/* STATX_MNT_ID, STATX_MNT_ID_UNIQUE, and where either is put. Older headers lack them. */
enum {
    LISTED_MOUNT_ID = 0x1000,
    UNIQUE_MOUNT_ID = 0x4000,
    MOUNT_ID_OFFSET = 0x90,
};

/* Wraps round for absurd dates, which leaves different times different. */
static int64_t nanoseconds(int64_t seconds, int64_t fraction)
{
    return (int64_t)((uint64_t)seconds * SECOND + (uint64_t)fraction);
}

struct status status_of_stat(const struct stat *raw)
{
    return (struct status){
        .stamps = {0, raw->st_dev, raw->st_ino, raw->st_size,
                   nanoseconds(raw->st_mtim.tv_sec, raw->st_mtim.tv_nsec),
                   nanoseconds(raw->st_ctim.tv_sec, raw->st_ctim.tv_nsec)},
        .identity = file_identity(raw->st_dev, raw->st_ino),
        .mode = raw->st_mode,
        .links = (uint32_t)raw->st_nlink,
        .owner = raw->st_uid,
    };
}

/* The system call that libc's own fstat makes, which every seccomp filter allows. */
static bool by_stat(int folder, const char *path, int flags, struct status *status)
{
    struct stat raw = {0};
    bool found = KERNEL(newfstatat, folder, path, &raw, flags) == 0;
    *status = status_of_stat(&raw);
    return found;
}

/* Returns 0, or minus the error. */
static long by_statx(int folder, const char *path, int flags, struct status *status)
{
    struct statx raw = {0};
    uint64_t mount = 0;
    long result = KERNEL(statx, folder, path, flags | AT_EMPTY_PATH,
                         STATX_BASIC_STATS | UNIQUE_MOUNT_ID, &raw);
    uint64_t device = makedev(raw.stx_dev_major, raw.stx_dev_minor);
    memcpy(&mount, (char *)&raw + MOUNT_ID_OFFSET, sizeof mount);
    *status = (struct status){
        .stamps = {raw.stx_mask & UNIQUE_MOUNT_ID ? mount : 0, device, raw.stx_ino,
                   (int64_t)raw.stx_size, nanoseconds(raw.stx_mtime.tv_sec, raw.stx_mtime.tv_nsec),
                   nanoseconds(raw.stx_ctime.tv_sec, raw.stx_ctime.tv_nsec)},
        .identity = file_identity(device, raw.stx_ino),
        .mount_id = mount,
        .mode = raw.stx_mode,
        .links = raw.stx_nlink,
        .owner = raw.stx_uid,
        .from_server = flags & AT_STATX_FORCE_SYNC,
        /* The usual local file systems have this flag of chattr, and no network protocol does. */
        .on_disk = raw.stx_attributes_mask & STATX_ATTR_NODUMP,
    };
    return result;
}

bool status_of_descriptor(int fd, struct status *status)
{
    return fd >= 0 && by_stat(fd, "", AT_EMPTY_PATH, status);
}

bool status_of_path(int folder, const char *path, struct status *status)
{
    return by_stat(folder, path, 0, status);
}

bool status_from_server(int fd, struct status *status)
{
    return by_statx(fd, "", AT_STATX_FORCE_SYNC, status) == 0 || status_of_descriptor(fd, status);
}

bool status_cached(int folder, const char *path, int flags, struct status *status)
{
    return status_cached_error(folder, path, flags, status) == 0;
}

int status_cached_error(int folder, const char *path, int flags, struct status *status)
{
    long result = by_statx(folder, path, flags | AT_STATX_DONT_SYNC, status);
    if (result == -ENOSYS || result == -EPERM) {
        struct stat raw = {0};
        result = KERNEL(newfstatat, folder, path, &raw, flags | AT_EMPTY_PATH);
        *status = status_of_stat(&raw);
    }
    return (int)-result;
}

bool status_listed_mount_id(int folder, const char *path, uint64_t *id)
{
    struct statx raw = {0};
    KERNEL(statx, folder, path, AT_EMPTY_PATH | AT_NO_AUTOMOUNT | AT_STATX_DONT_SYNC,
           LISTED_MOUNT_ID, &raw);
    memcpy(id, (char *)&raw + MOUNT_ID_OFFSET, sizeof *id);
    return raw.stx_mask & LISTED_MOUNT_ID;
}

static struct timespec timespec_of(struct statx_timestamp time)
{
    return (struct timespec){time.tv_sec, time.tv_nsec};
}

int status_in_full(int folder, const char *path, int flags, struct full_status *status)
{
    struct statx raw = {0};
    flags |= AT_EMPTY_PATH;
    long result = KERNEL(statx, folder, path, flags, STATX_BASIC_STATS | UNIQUE_MOUNT_ID, &raw);
    memset(status, 0, sizeof *status);
    if (result == -ENOSYS || result == -EPERM) {
        return (int)-KERNEL(newfstatat, folder, path, &status->raw, flags & ~AT_STATX_SYNC_TYPE);
    }
    status->raw.st_dev = makedev(raw.stx_dev_major, raw.stx_dev_minor);
    status->raw.st_ino = raw.stx_ino;
    status->raw.st_mode = raw.stx_mode;
    status->raw.st_nlink = raw.stx_nlink;
    status->raw.st_uid = raw.stx_uid;
    status->raw.st_gid = raw.stx_gid;
    status->raw.st_rdev = makedev(raw.stx_rdev_major, raw.stx_rdev_minor);
    status->raw.st_size = (off_t)raw.stx_size;
    status->raw.st_blksize = (blksize_t)raw.stx_blksize;
    status->raw.st_blocks = (blkcnt_t)raw.stx_blocks;
    status->raw.st_atim = timespec_of(raw.stx_atime);
    status->raw.st_mtim = timespec_of(raw.stx_mtime);
    status->raw.st_ctim = timespec_of(raw.stx_ctime);
    memcpy(&status->mount_id, (char *)&raw + MOUNT_ID_OFFSET, sizeof status->mount_id);
    status->is_automount_point = raw.stx_attributes & STATX_ATTR_AUTOMOUNT;
    return (int)-result;
}
