/* Turns struct stat and struct statx into stamps. */
#include "runtime/file_status.h"

#include "runtime/clock.h"
#include "runtime/real.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

enum {
    UNIQUE_MOUNT_ID =
        0x4000, /* STATX_MNT_ID_UNIQUE, and where it is put; older headers lack both */
    MOUNT_ID_OFFSET = 0x90,
};

/* Wraps round for absurd dates, which leaves different times different. */
static int64_t nanoseconds(int64_t seconds, int64_t fraction)
{
    return (int64_t)((uint64_t)seconds * SECOND + (uint64_t)fraction);
}

/* The system call that libc's own fstat makes, which every seccomp filter allows. */
static bool status_at(int folder, const char *path, int flags, struct status *status)
{
    struct stat raw = {0};
    if (KERNEL(newfstatat, folder, path, &raw, flags) < 0) {
        return false;
    }
    *status = (struct status){
        .stamps = {0, raw.st_dev, raw.st_ino, raw.st_size,
                   nanoseconds(raw.st_mtim.tv_sec, raw.st_mtim.tv_nsec),
                   nanoseconds(raw.st_ctim.tv_sec, raw.st_ctim.tv_nsec)},
        .regular = S_ISREG(raw.st_mode),
        .unlinked = raw.st_nlink == 0,
    };
    return true;
}

bool status_of_descriptor(int fd, struct status *status)
{
    return fd >= 0 && status_at(fd, "", AT_EMPTY_PATH, status);
}

bool status_of_path(int folder, const char *path, struct status *status)
{
    return status_at(folder, path, 0, status);
}

bool status_from_server(int fd, struct status *status)
{
    struct statx raw = {0};
    uint64_t mount = 0;
    if (KERNEL(statx, fd, "", AT_EMPTY_PATH | AT_STATX_FORCE_SYNC,
               STATX_BASIC_STATS | UNIQUE_MOUNT_ID, &raw) < 0) {
        return status_of_descriptor(fd, status);
    }
    if (raw.stx_mask & UNIQUE_MOUNT_ID) {
        memcpy(&mount, (char *)&raw + MOUNT_ID_OFFSET, sizeof mount);
    }
    *status = (struct status){
        .stamps = {mount, makedev(raw.stx_dev_major, raw.stx_dev_minor), raw.stx_ino,
                   (int64_t)raw.stx_size, nanoseconds(raw.stx_mtime.tv_sec, raw.stx_mtime.tv_nsec),
                   nanoseconds(raw.stx_ctime.tv_sec, raw.stx_ctime.tv_nsec)},
        .regular = S_ISREG(raw.stx_mode),
        .unlinked = raw.stx_nlink == 0,
        .from_server = true,
    };
    return true;
}
