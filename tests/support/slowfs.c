/*
 * slowfs SOURCE MOUNT_POINT [FUSE OPTION]...: shows a folder through FUSE, as a distant server
 * would.
 *
 *   SLOWFS_DELAY      microseconds for each request that the caller waits for
 *   SLOWFS_REQUESTS   a file that gets the number of those requests, as eight bytes
 *   SLOWFS_WRITEBACK  if set, the kernel keeps sizes and times itself
 *   SLOWFS_INODES     if set, files have their source's inode numbers
 */
#define FUSE_USE_VERSION 31
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <fuse3/fuse.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct fuse_file_info *handle;

static int root;
static useconds_t delay;
static _Atomic uint64_t *requests;

/* Ends a request with the result of a system call. */
static int reply(long result)
{
    int answer = result < 0 ? -errno : (int)result;
    if (requests) {
        ++*requests;
    }
    if (delay) {
        usleep(delay);
    }
    return answer;
}

#define AT(path) root, (path)[1] ? (path) + 1 : "."

static void *serve_init(struct fuse_conn_info *connection, struct fuse_config *config)
{
    connection->want &= ~(unsigned)FUSE_CAP_READDIRPLUS;
    connection->want |= getenv("SLOWFS_WRITEBACK") ? FUSE_CAP_WRITEBACK_CACHE : 0;
    config->use_ino = getenv("SLOWFS_INODES") != NULL;
    return NULL;
}

static int serve_getattr(const char *path, struct stat *status, handle file)
{
    return reply(file ? fstat((int)file->fh, status)
                      : fstatat(AT(path), status, AT_SYMLINK_NOFOLLOW));
}

static int serve_create(const char *path, mode_t mode, handle file)
{
    int fd = reply(openat(AT(path), file->flags, mode));
    file->fh = (uint64_t)fd;
    return fd < 0 ? fd : 0;
}

static int serve_open(const char *path, handle file)
{
    return serve_create(path, 0, file);
}

static int serve_read(const char *path, char *to, size_t size, off_t offset, handle file)
{
    (void)path;
    return reply(pread((int)file->fh, to, size, offset));
}

static int serve_write(const char *path, const char *from, size_t size, off_t offset, handle file)
{
    (void)path;
    return reply(pwrite((int)file->fh, from, size, offset));
}

static int serve_release(const char *path, handle file)
{
    (void)path;
    return close((int)file->fh);
}

static int serve_readdir(const char *path, void *listing, fuse_fill_dir_t add, off_t offset,
                         handle file, enum fuse_readdir_flags flags)
{
    (void)offset, (void)file, (void)flags;
    int fd = reply(openat(AT(path), O_RDONLY | O_DIRECTORY));
    DIR *folder = fd < 0 ? NULL : fdopendir(fd);
    if (!folder) {
        return fd < 0 ? fd : -ENOMEM;
    }
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        struct stat status = {.st_ino = entry->d_ino, .st_mode = (mode_t)DTTOIF(entry->d_type)};
        add(listing, entry->d_name, &status, 0, 0);
    }
    return closedir(folder);
}

static int serve_readlink(const char *path, char *to, size_t size)
{
    int length = reply(readlinkat(AT(path), to, size - 1));
    to[length < 0 ? 0 : length] = '\0';
    return length < 0 ? length : 0;
}

static int serve_truncate(const char *path, off_t size, handle file)
{
    int fd = file ? dup((int)file->fh) : openat(AT(path), O_WRONLY);
    int result = reply(fd < 0 ? fd : ftruncate(fd, size));
    close(fd);
    return result;
}

#define SERVE(name, parameters, call)                                                              \
    static int serve_##name parameters                                                             \
    {                                                                                              \
        return reply(call);                                                                        \
    }

SERVE(mkdir, (const char *path, mode_t mode), mkdirat(AT(path), mode))
SERVE(rmdir, (const char *path), unlinkat(AT(path), AT_REMOVEDIR))
SERVE(unlink, (const char *path), unlinkat(AT(path), 0))
SERVE(symlink, (const char *target, const char *path), symlinkat(target, AT(path)))
SERVE(link, (const char *from, const char *to), linkat(AT(from), AT(to), 0))
SERVE(rename, (const char *from, const char *to, unsigned flags),
      renameat2(AT(from), AT(to), flags))
SERVE(chmod, (const char *path, mode_t mode, handle file),
      file ? fchmod((int)file->fh, mode) : fchmodat(AT(path), mode, 0))
SERVE(utimens, (const char *path, const struct timespec times[2], handle file),
      file ? futimens((int)file->fh, times) : utimensat(AT(path), times, AT_SYMLINK_NOFOLLOW))

static void count_requests_in(const char *path)
{
    int fd = open(path, O_RDWR | O_CREAT | O_TRUNC, 0644);
    if (fd < 0 || ftruncate(fd, sizeof *requests) != 0) {
        err(1, "%s", path);
    }
    requests = mmap(NULL, sizeof *requests, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (requests == MAP_FAILED) {
        err(1, "%s", path);
    }
}

int main(int count, char **words)
{
#define OPERATION(name) .name = serve_##name
    static const struct fuse_operations operations = {
        OPERATION(init),     OPERATION(getattr),  OPERATION(create),  OPERATION(open),
        OPERATION(read),     OPERATION(write),    OPERATION(release), OPERATION(readdir),
        OPERATION(readlink), OPERATION(truncate), OPERATION(mkdir),   OPERATION(rmdir),
        OPERATION(unlink),   OPERATION(symlink),  OPERATION(link),    OPERATION(rename),
        OPERATION(chmod),    OPERATION(utimens),
    };
    if (count < 3) {
        errx(2, "usage: slowfs SOURCE MOUNT_POINT [FUSE OPTION]...");
    }
    root = open(words[1], O_RDONLY | O_DIRECTORY);
    if (root < 0) {
        err(1, "%s", words[1]);
    }
    const char *microseconds = getenv("SLOWFS_DELAY");
    const char *counter = getenv("SLOWFS_REQUESTS");
    delay = microseconds ? (useconds_t)atol(microseconds) : 0;
    if (counter) {
        count_requests_in(counter);
    }
    words[1] = words[0];
    return fuse_main(count - 1, words + 1, &operations, NULL);
}
