/* statx that is content with the kernel's cache, and names from /proc. */
#include "stable/inodes.h"

#include "record/text.h"
#include "runtime/real.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/sysmacros.h>

struct inode inode_of_status(const struct stat *status)
{
    return (struct inode){status->st_dev,  file_identity(status->st_dev, status->st_ino),
                          status->st_mode, (uint32_t)status->st_nlink,
                          status->st_size, status->st_mtim};
}

static bool inode_by_stat(int folder, const char *path, int flags, struct inode *inode)
{
    struct stat status = {0};
    bool found = KERNEL(newfstatat, folder, path, &status, flags) == 0;
    *inode = inode_of_status(&status);
    return found;
}

bool inode_at(int folder, const char *path, int flags, struct inode *inode)
{
    struct statx raw = {0};
    long result = KERNEL(statx, folder, path, flags | AT_EMPTY_PATH | AT_STATX_DONT_SYNC,
                         STATX_BASIC_STATS, &raw);
    if (result == -ENOSYS || result == -EPERM) {
        return inode_by_stat(folder, path, flags | AT_EMPTY_PATH, inode);
    }
    uint64_t device = makedev(raw.stx_dev_major, raw.stx_dev_minor);
    *inode = (struct inode){device,
                            file_identity(device, raw.stx_ino),
                            raw.stx_mode,
                            raw.stx_nlink,
                            (int64_t)raw.stx_size,
                            {raw.stx_mtime.tv_sec, raw.stx_mtime.tv_nsec}};
    return result == 0;
}

/* Each connection has a folder in sysfs, which does not use an inode number again. */
uint64_t inode_mount(uint64_t device)
{
    struct inode inode;
    char name[40];
    struct text text = TEXT_OVER(name);
    text_add(&text, "/sys/class/bdi/0:%u", minor(device));
    return inode_at(AT_FDCWD, name, AT_SYMLINK_NOFOLLOW, &inode) ? inode.identity : 0;
}

static bool name_descriptor(int fd, char *to, size_t room)
{
    static const char deleted[] = " (deleted)";
    char link[40];
    struct text text = TEXT_OVER(link);
    text_add(&text, "/proc/thread-self/fd/%d", fd);
    long length = fd == AT_FDCWD ? KERNEL(getcwd, to, room) - 1
                                 : KERNEL(readlinkat, AT_FDCWD, link, to, room);
    if (length <= 0 || (size_t)length >= room || to[0] != '/') {
        return false;
    }
    to[length] = '\0';
    return (size_t)length < sizeof deleted || strcmp(to + length - strlen(deleted), deleted) != 0;
}

/* Closing an O_PATH descriptor releases none of the process's locks on the file. */
bool inode_name(int folder, const char *path, int flags, char *to, size_t room)
{
    if (!*path) {
        return name_descriptor(folder, to, room);
    }
    long fd = KERNEL(openat, folder, path,
                     O_PATH | O_CLOEXEC | (flags & AT_SYMLINK_NOFOLLOW ? O_NOFOLLOW : 0));
    if (fd < 0) {
        return false;
    }
    bool named = name_descriptor((int)fd, to, room);
    KERNEL(close, fd);
    return named;
}
