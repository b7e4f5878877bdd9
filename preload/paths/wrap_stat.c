/* stat and its kin. */
#include "paths/query.h"
#include "runtime/file_status.h"
#include "stable/rehearsal.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

_Static_assert(sizeof(struct stat) == sizeof(struct stat64), "the two spellings share answers");
_Static_assert(sizeof(struct timespec) == sizeof(struct statx_timestamp), "times have one size");

/* The times of a pipe or a terminal move with its traffic, which nothing reports. */
static enum outcome inspect_file(mode_t mode, uint64_t device, uint64_t inode, uint64_t *identity)
{
    *identity = S_ISREG(mode) ? file_identity(device, inode) : 0;
    return S_ISREG(mode) || S_ISDIR(mode) || S_ISLNK(mode) ? OUTCOME_MISS : BYPASS_NOT_A_FILE;
}

static const void *whole_struct(const struct query *query, long result, int error, size_t *size)
{
    (void)error;
    *size = query->kind->size_max;
    return result == 0 ? query->out : NULL;
}

static enum outcome inspect_stat(const void *bytes, uint64_t *identity)
{
    const struct stat *status = bytes;
    return inspect_file(status->st_mode, status->st_dev, status->st_ino, identity);
}

static enum outcome inspect_statx(const void *bytes, uint64_t *identity)
{
    const struct statx *status = bytes;
    if (~status->stx_mask & (STATX_TYPE | STATX_INO)) {
        return BYPASS_ARGUMENTS;
    }
    return inspect_file(status->stx_mode, makedev(status->stx_dev_major, status->stx_dev_minor),
                        status->stx_ino, identity);
}

static const struct answer_kind stat_kind = {
    ASK_STAT, sizeof(struct stat), whole_struct, inspect_stat, offsetof(struct stat, st_atim),
    NULL};
static const struct answer_kind statx_kind = {
    ASK_STATX, sizeof(struct statx), whole_struct, inspect_statx, offsetof(struct statx, stx_atime),
    NULL};

#define STAT(follow) .kind = &stat_kind, .out = out, .folder = AT_FDCWD, .follows = (follow)

/* AT_STATX_FORCE_SYNC asks for an answer from beyond every cache. */
#define STAT_AT(answers)                                                                           \
    .kind = &(answers), .out = out, .folder = folder, .flags = flags,                              \
    .follows = !(flags & AT_SYMLINK_NOFOLLOW), .unusual = flags & AT_STATX_FORCE_SYNC

/* Before glibc 2.33, programs called these, with the version of the struct. */
#define WRAP_OLD(name, builtin, members, parameters, arguments)                                    \
    int name parameters;                                                                           \
    WRAP_QUERY(int, name, builtin, parameters, arguments, members, .detail = (size_t)detail)

#define WRAP_STATS(bits)                                                                           \
    WRAP_QUERY(int, stat##bits, stat, (const char *path, struct stat##bits *out), (path, out),     \
               STAT(true))                                                                         \
    WRAP_QUERY(int, lstat##bits, lstat, (const char *path, struct stat##bits *out), (path, out),   \
               STAT(false))                                                                        \
    WRAP_QUERY(int, fstatat##bits, fstatat,                                                        \
               (int folder, const char *path, struct stat##bits *out, int flags),                  \
               (folder, path, out, flags), STAT_AT(stat_kind))                                     \
    WRAP_OLD(__xstat##bits, stat, STAT(true),                                                      \
             (int detail, const char *path, struct stat##bits *out), ((int)detail, path, out))     \
    WRAP_OLD(__lxstat##bits, lstat, STAT(false),                                                   \
             (int detail, const char *path, struct stat##bits *out), ((int)detail, path, out))     \
    WRAP_OLD(__fxstatat##bits, fstatat, STAT_AT(stat_kind),                                        \
             (int detail, int folder, const char *path, struct stat##bits *out, int flags),        \
             ((int)detail, folder, path, out, flags))

WRAP_STATS()
WRAP_STATS(64)

WRAP_QUERY(int, statx, statx,
           (int folder, const char *path, int flags, unsigned detail, struct statx *out),
           (folder, path, flags, (unsigned)detail, out), STAT_AT(statx_kind), .detail = detail)

/* Only a descriptor that was opened in a stable folder is answered for. */
#define WRAP_FSTAT(name, parameters, arguments)                                                    \
    int name parameters;                                                                           \
    EXPORT int name parameters                                                                     \
    {                                                                                              \
        bool known = open_file_kind(fd) && open_file_status(fd, (struct stat *)out);               \
        int result = known ? 0 : (int)REHEARSED_USE(fd, CALL_REAL(name, arguments));               \
        if (!known && result == 0) {                                                               \
            lookup_renumber(fd, (struct stat *)out);                                               \
        }                                                                                          \
        return (int)WITH_BARRIER(result);                                                          \
    }

WRAP_FSTAT(fstat, (int fd, struct stat *out), (fd, out))
WRAP_FSTAT(fstat64, (int fd, struct stat64 *out), (fd, out))
WRAP_FSTAT(__fxstat, (int version, int fd, struct stat *out), (version, fd, out))
WRAP_FSTAT(__fxstat64, (int version, int fd, struct stat64 *out), (version, fd, out))
