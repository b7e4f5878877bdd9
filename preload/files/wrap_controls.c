/* Calls whose meaning is in an argument: fcntl, ioctl and syscall. */
#include "files/changes.h"
#include "files/descriptors.h"
#include "runtime/fresh.h"
#include "runtime/real.h"

#include <fcntl.h>
#include <limits.h>
#include <linux/fs.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <unistd.h>

static int note_control(int result, int command, void *argument)
{
    if (result < 0) {
        return result;
    }
    if (command == F_DUPFD || command == F_DUPFD_CLOEXEC) {
        descriptor_created(result, 0);
    } else if (command == F_SETFL && (uintptr_t)argument & O_DIRECT) {
        descriptors_forget(0, UINT_MAX); /* its duplicates share the flag */
    } else if ((command == F_SETLK || command == F_SETLKW || command == F_OFD_SETLK ||
                command == F_OFD_SETLKW) &&
               ((const struct flock *)argument)->l_type != F_UNLCK) {
        fresh_barrier();
    }
    return result;
}

/* As in libc, the last argument is taken as a pointer whether or not there is one. */
#define WRAP_FCNTL(name)                                                                           \
    EXPORT int name(int fd, int command, ...)                                                      \
    {                                                                                              \
        va_list rest;                                                                              \
        va_start(rest, command);                                                                   \
        void *argument = va_arg(rest, void *);                                                     \
        va_end(rest);                                                                              \
        return note_control(REAL(name)(fd, command, argument), command, argument);                 \
    }

WRAP_FCNTL(fcntl)
WRAP_FCNTL(fcntl64)

EXPORT int ioctl(int fd, unsigned long request, ...)
{
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    bool clones = (unsigned)request == FICLONE || (unsigned)request == FICLONERANGE;
    if (clones) {
        changes_note_write(fd);
    }
    int result = REAL(ioctl)(fd, request, argument);
    if (clones) {
        changes_note_write(fd);
    } else if ((unsigned)request == FS_IOC_SETFLAGS || (unsigned)request == FS_IOC_FSSETXATTR) {
        changes_note_creation(fd, "."); /* chattr changes what access and statx say */
    }
    return result;
}

/* libuv closes descriptors this way, and Qt reaps children. Reads and writes go by unseen. */
EXPORT long syscall(long number, ...)
{
    va_list rest;
    long words[6];
    va_start(rest, number);
    for (int i = 0; i < 6; i++) {
        words[i] = va_arg(rest, long);
    }
    va_end(rest);

    bool replaces = number == SYS_dup2 || number == SYS_dup3;
    bool closes = replaces || number == SYS_close || number == SYS_close_range;
    struct closing closing = {0};
    if (closes) {
        closing = descriptors_begin_closing((unsigned)words[replaces],
                                            (unsigned)words[number != SYS_close]);
    }
    long result = REAL(syscall)(number, words[0], words[1], words[2], words[3], words[4], words[5]);
    if (closes) {
        descriptors_end_closing(closing);
    } else if (number == SYS_open || number == SYS_openat || number == SYS_openat2) {
        descriptor_created((int)result, 0);
        fresh_recheck_files();
    } else if (number == SYS_fcntl) {
        note_control((int)result, (int)words[1], (void *)words[2]);
    } else if (number == SYS_flock || number == SYS_wait4 || number == SYS_waitid) {
        fresh_barrier();
    }
    changes_note_system_call(number, result);
    return result;
}
