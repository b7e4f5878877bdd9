/* Whole reads and writes by raw system calls. */
#include "store/contents/io.h"

#include "cache/system_call.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/statfs.h>
#include <time.h>
#include <unistd.h>

long io_read(long fd, void *bytes, size_t size, uint64_t offset)
{
    size_t done = 0;
    while (done < size) {
        long count = SYSTEM_CALL(pread64, fd, (char *)bytes + done, size - done, offset + done);
        if (count == 0) {
            break;
        }
        if (count < 0 && count != -EINTR) {
            return count;
        }
        done += count < 0 ? 0 : (size_t)count;
    }
    return (long)done;
}

long io_write(long fd, const void *bytes, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        long count =
            SYSTEM_CALL(pwrite64, fd, (const char *)bytes + done, size - done, offset + done);
        if (count <= 0 && count != -EINTR) {
            return count ? count : -EIO;
        }
        done += count < 0 ? 0 : (size_t)count;
    }
    return 0;
}

bool io_may_reach(uint64_t end)
{
    uint64_t limits[2] = {0};
    return SYSTEM_CALL(prlimit64, 0, RLIMIT_FSIZE, NULL, limits) == 0 && end <= limits[0];
}

/* Where fallocate is lacking. Unlike ftruncate, a byte past the end cannot undo what others did. */
static long extend(long fd, uint64_t start, uint64_t end)
{
    struct statfs system = {0};
    SYSTEM_CALL(fstatfs, fd, &system);
    if (system.f_bavail * (uint64_t)system.f_bsize < end - start) {
        return -ENOSPC;
    }
    return SYSTEM_CALL(lseek, fd, 0, SEEK_END) >= (long)end ? 0 : io_write(fd, "", 1, end);
}

long io_allocate(long fd, uint64_t start, uint64_t end)
{
    long status = io_may_reach(end + 1) ? -EINTR : -EFBIG;
    while (status == -EINTR) {
        status = SYSTEM_CALL(fallocate, fd, 0, start, end - start);
    }
    return status == -EOPNOTSUPP ? extend(fd, start, end) : status;
}

void io_close(long fd)
{
    if (fd >= 0) {
        SYSTEM_CALL(close, fd);
    }
}

uint64_t io_milliseconds(int clock)
{
    struct timespec now = {0};
    SYSTEM_CALL(clock_gettime, clock, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

bool io_list(long folder, uint64_t *position, void *buffer, size_t size,
             void (*visit)(void *context, long folder, const char *name), void *context)
{
    long filled = SYSTEM_CALL(lseek, folder, *position, SEEK_SET) < 0
                      ? 0
                      : SYSTEM_CALL(getdents64, folder, buffer, size);
    for (long at = 0; at < filled;) {
        const char *record = (char *)buffer + at;
        const char *name = record + offsetof(struct dirent64, d_name);
        *position = (uint64_t)((const struct dirent64 *)record)->d_off;
        at += ((const struct dirent64 *)record)->d_reclen;
        if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0) {
            visit(context, folder, name);
        }
    }
    return filled > 0;
}
