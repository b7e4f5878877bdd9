/* Makes and seals a memfd. */
#include "stable/memory_file.h"

#include "runtime/real.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum {
    MEMFD_NAME_MAX = 249
};

bool memory_file_may_hold(size_t size)
{
    struct rlimit limit = {0};
    return !size ||
           (KERNEL(prlimit64, 0, RLIMIT_FSIZE, NULL, &limit) == 0 && limit.rlim_cur >= size);
}

int memory_file_make(const char *path, const char *bytes, size_t size, bool close_on_exec)
{
    if (!memory_file_may_hold(size)) {
        return -EFBIG;
    }
    size_t length = strlen(path);
    long fd = KERNEL(memfd_create, path + (length > MEMFD_NAME_MAX ? length - MEMFD_NAME_MAX : 0),
                     MFD_ALLOW_SEALING | (close_on_exec ? MFD_CLOEXEC : 0));
    if (fd >= 0 && ((size && KERNEL(pwrite64, fd, bytes, size, 0) != (long)size) ||
                    KERNEL(fcntl, fd, F_ADD_SEALS,
                           F_SEAL_SEAL | F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_WRITE) < 0)) {
        KERNEL(close, fd);
        return -ENOMEM;
    }
    return (int)fd;
}
