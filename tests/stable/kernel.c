/* Tells copies from real files, and compares statuses. */
#include "stable/kernel.h"

static bool leads_to(int fd, const char *part)
{
    char path[40];
    char target[400] = "";
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    RAW(readlinkat, AT_FDCWD, path, target, sizeof target - 1);
    return strstr(target, part) != NULL;
}

bool is_kept_copy(int fd)
{
    return leads_to(fd, "/files/");
}

bool is_copy(int fd)
{
    return leads_to(fd, "/memfd:") || is_kept_copy(fd);
}

static bool same_time(struct timespec one, struct timespec other)
{
    return one.tv_sec == other.tv_sec && one.tv_nsec == other.tv_nsec;
}

bool same_status(const struct stat *one, const struct stat *other)
{
    return one->st_dev == other->st_dev && one->st_ino == other->st_ino &&
           one->st_mode == other->st_mode && one->st_nlink == other->st_nlink &&
           one->st_uid == other->st_uid && one->st_gid == other->st_gid &&
           one->st_size == other->st_size && one->st_blksize == other->st_blksize &&
           same_time(one->st_mtim, other->st_mtim) && same_time(one->st_ctim, other->st_ctim);
}
