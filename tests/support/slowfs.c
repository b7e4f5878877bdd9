/*
 * slowfs SOURCE MOUNT_POINT [FUSE OPTION]...: shows a folder through FUSE, as a distant server
 * would. Requests wait side by side.
 *
 *   SLOWFS_DELAY      microseconds for each round trip
 *   SLOWFS_MBPS       megabytes a second, which all reads share
 *   SLOWFS_REQUESTS   a file that gets a line "KIND COUNT" for each kind of request, for `all`
 *                     round trips, and for the `bytes` read
 *   SLOWFS_FAULTS     a file that is read at each request. By a line "KIND NUMBER PART", such
 *                     requests fail with that errno if their path holds PART. By "cut NUMBER PART",
 *                     a listing ends after that many names, not counting "." and ".."
 *   SLOWFS_WRITEBACK  if set, the kernel keeps sizes and times itself
 *   SLOWFS_DIRECT_IO  if set, the kernel keeps no pages
 *   SLOWFS_INODES     if set, files have their source's inode numbers
 */
#define FUSE_USE_VERSION 31
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <fuse3/fuse.h>
#include <linux/fuse.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

typedef struct fuse_file_info *handle;

/*
 * A lookup is a GETATTR. A client of NFS mostly answers ACCESS itself; it and STATFS cost no trip.
 */
enum kind {
    GETATTR,
    OPEN,
    READ,
    WRITE,
    READDIR,
    READLINK,
    CHANGE,
    ACCESS,
    STATFS,
    ALL,
    BYTES,
    KINDS
};

static const char *const kind_names[KINDS] = {"getattr", "open",     "read",   "write",
                                              "readdir", "readlink", "change", "access",
                                              "statfs",  "all",      "bytes"};

static int root;
static useconds_t delay;
static double bytes_per_microsecond;
static const char *faults_path;
static int counts_fd = -1;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void add_to_count(enum kind kind, size_t amount)
{
    static size_t counts[KINDS];
    if (counts_fd < 0) {
        return;
    }
    char line[40];
    pthread_mutex_lock(&lock);
    counts[kind] += amount;
    int length = snprintf(line, sizeof line, "%-10s %20zu\n", kind_names[kind], counts[kind]);
    if (pwrite(counts_fd, line, (size_t)length, (off_t)kind * length) != length) {
        err(1, "SLOWFS_REQUESTS");
    }
    pthread_mutex_unlock(&lock);
}

/* The number on the first line of SLOWFS_FAULTS that applies, or -1. */
static int find_fault(const char *kind, const char *path)
{
    FILE *faults = faults_path && path ? fopen(faults_path, "r") : NULL;
    if (!faults) {
        return -1;
    }
    int found = -1;
    char word[16];
    char number[16];
    char part[256];
    while (found < 0 && fscanf(faults, "%15s %15s %255[^\n]", word, number, part) == 3) {
        found = strcmp(word, kind) == 0 && strstr(path, part) ? atoi(number) : -1;
    }
    fclose(faults);
    return found;
}

/* Ends a request with the result of a system call, or with a fault in its place. */
#define REPLY(kind, path, call) reply(kind, is_refused(kind, path) ? -1 : (call))

static bool is_refused(enum kind kind, const char *path)
{
    errno = find_fault(kind_names[kind], path);
    return errno > 0;
}

static int reply(enum kind kind, long result)
{
    int answer = result < 0 ? -errno : (int)result;
    add_to_count(kind, 1);
    if (kind != ACCESS && kind != STATFS) {
        add_to_count(ALL, 1);
        if (delay) {
            usleep(delay);
        }
    }
    return answer;
}

/* Waits for the bytes that are ahead of these on the link, and for these. */
static void transmit(size_t bytes)
{
    static double busy_until;
    add_to_count(BYTES, bytes);
    if (bytes_per_microsecond > 0) {
        struct timespec time;
        clock_gettime(CLOCK_MONOTONIC, &time);
        double now = (double)time.tv_sec * 1e6 + (double)time.tv_nsec / 1e3;
        pthread_mutex_lock(&lock);
        busy_until = (busy_until > now ? busy_until : now) + (double)bytes / bytes_per_microsecond;
        double wait = busy_until - now;
        pthread_mutex_unlock(&lock);
        usleep((useconds_t)wait);
    }
}

#define AT(path) root, (path)[1] ? (path) + 1 : "."

static _Thread_local bool is_replying_to_init;

static void *serve_init(struct fuse_conn_info *connection, struct fuse_config *config)
{
    connection->want &= ~(unsigned)FUSE_CAP_READDIRPLUS;
    connection->want |= getenv("SLOWFS_WRITEBACK") ? FUSE_CAP_WRITEBACK_CACHE : 0;
    config->direct_io = getenv("SLOWFS_DIRECT_IO") != NULL;
    config->use_ino = getenv("SLOWFS_INODES") != NULL;
    is_replying_to_init = connection->capable & FUSE_CAP_PARALLEL_DIROPS;
    return NULL;
}

/*
 * The kernel looks up one name at a time in a folder unless it gets this flag, which libfuse 3.14
 * never passes on. libfuse sends its replies by writev: a header, and then the body.
 */
ssize_t writev(int fd, const struct iovec *parts, int count)
{
    if (is_replying_to_init && count > 1) {
        struct fuse_init_out *body = parts[1].iov_base;
        body->flags |= FUSE_PARALLEL_DIROPS;
    }
    is_replying_to_init = false;
    return syscall(SYS_writev, fd, parts, count);
}

static int serve_getattr(const char *path, struct stat *status, handle file)
{
    return REPLY(GETATTR, path,
                 file ? fstat((int)file->fh, status)
                      : fstatat(AT(path), status, AT_SYMLINK_NOFOLLOW));
}

static int serve_create(const char *path, mode_t mode, handle file)
{
    int fd = REPLY(OPEN, path, openat(AT(path), file->flags, mode));
    file->fh = (uint64_t)fd;
    return fd < 0 ? fd : 0;
}

static int serve_open(const char *path, handle file)
{
    return serve_create(path, 0, file);
}

static int serve_read(const char *path, char *to, size_t size, off_t offset, handle file)
{
    int length = REPLY(READ, path, pread((int)file->fh, to, size, offset));
    transmit(length < 0 ? 0 : (size_t)length);
    return length;
}

static int serve_write(const char *path, const char *from, size_t size, off_t offset, handle file)
{
    return REPLY(WRITE, path, pwrite((int)file->fh, from, size, offset));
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
    int fd = REPLY(READDIR, path, openat(AT(path), O_RDONLY | O_DIRECTORY));
    DIR *folder = fd < 0 ? NULL : fdopendir(fd);
    if (!folder) {
        return fd < 0 ? fd : -ENOMEM;
    }
    int names_max = find_fault("cut", path);
    int names = 0;
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        struct stat status = {.st_ino = entry->d_ino, .st_mode = (mode_t)DTTOIF(entry->d_type)};
        bool is_dot = strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0;
        if (is_dot || names_max < 0 || names++ < names_max) {
            add(listing, entry->d_name, &status, 0, 0);
        }
    }
    return closedir(folder);
}

static int serve_readlink(const char *path, char *to, size_t size)
{
    int length = REPLY(READLINK, path, readlinkat(AT(path), to, size - 1));
    to[length < 0 ? 0 : length] = '\0';
    return length < 0 ? length : 0;
}

static int serve_truncate(const char *path, off_t size, handle file)
{
    int fd = file ? dup((int)file->fh) : openat(AT(path), O_WRONLY);
    int result = REPLY(CHANGE, path, fd < 0 ? fd : ftruncate(fd, size));
    close(fd);
    return result;
}

#define SERVE(kind, name, parameters, call)                                                        \
    static int serve_##name parameters                                                             \
    {                                                                                              \
        return REPLY(kind, path, call);                                                            \
    }

SERVE(ACCESS, access, (const char *path, int mode), faccessat(AT(path), mode, 0))
SERVE(STATFS, statfs, (const char *path, struct statvfs *status), fstatvfs(root, status))
SERVE(CHANGE, mkdir, (const char *path, mode_t mode), mkdirat(AT(path), mode))
SERVE(CHANGE, rmdir, (const char *path), unlinkat(AT(path), AT_REMOVEDIR))
SERVE(CHANGE, unlink, (const char *path), unlinkat(AT(path), 0))
SERVE(CHANGE, symlink, (const char *target, const char *path), symlinkat(target, AT(path)))
SERVE(CHANGE, link, (const char *from, const char *path), linkat(AT(from), AT(path), 0))
SERVE(CHANGE, rename, (const char *from, const char *path, unsigned flags),
      renameat2(AT(from), AT(path), flags))
SERVE(CHANGE, chmod, (const char *path, mode_t mode, handle file),
      file ? fchmod((int)file->fh, mode) : fchmodat(AT(path), mode, 0))
SERVE(CHANGE, utimens, (const char *path, const struct timespec times[2], handle file),
      file ? futimens((int)file->fh, times) : utimensat(AT(path), times, AT_SYMLINK_NOFOLLOW))

static void count_requests_in(const char *path)
{
    counts_fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0644);
    if (counts_fd < 0) {
        err(1, "%s", path);
    }
    for (enum kind kind = 0; kind < KINDS; kind++) {
        add_to_count(kind, 0);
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
        OPERATION(chmod),    OPERATION(utimens),  OPERATION(access),  OPERATION(statfs),
    };
    if (count < 3) {
        errx(2, "usage: slowfs SOURCE MOUNT_POINT [FUSE OPTION]...");
    }
    root = open(words[1], O_RDONLY | O_DIRECTORY);
    if (root < 0) {
        err(1, "%s", words[1]);
    }
    const char *microseconds = getenv("SLOWFS_DELAY");
    const char *speed = getenv("SLOWFS_MBPS");
    const char *counter = getenv("SLOWFS_REQUESTS");
    delay = microseconds ? (useconds_t)atol(microseconds) : 0;
    bytes_per_microsecond = speed ? atof(speed) : 0;
    faults_path = getenv("SLOWFS_FAULTS");
    if (counter) {
        count_requests_in(counter);
    }
    /* The source's word is free for an option. From 3.12 on, libfuse has ten threads by default. */
    words[1] = fuse_version() >= 312 ? "-omax_threads=128" : "-omax_idle_threads=128";
    return fuse_main(count, words, &operations, NULL);
}
