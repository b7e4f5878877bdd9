/* Calls that close a descriptor, or put another file behind its number. */
#include "files/descriptors.h"
#include "runtime/real.h"

#include <dirent.h>
#include <limits.h>
#include <mqueue.h>
#include <pty.h>
#include <unistd.h>
#include <utmp.h>

#define WRAP_CLOSE(name, first, last, parameters, arguments)                                       \
    EXPORT int name parameters                                                                     \
    {                                                                                              \
        struct closing closing = descriptors_begin_closing((unsigned)(first), (unsigned)(last));   \
        int result = CALL_REAL(name, arguments);                                                   \
        descriptors_end_closing(closing);                                                          \
        return result;                                                                             \
    }

/* libc answers closedir(NULL) with EINVAL, whatever its header tells the compiler. */
__attribute__((noinline)) static int descriptor_of(DIR *volatile folder)
{
    return folder ? dirfd(folder) : -1;
}

WRAP_CLOSE(close, fd, fd, (int fd), (fd))
WRAP_CLOSE(mq_close, fd, fd, (mqd_t fd), (fd))
WRAP_CLOSE(dup2, fd, fd, (int from, int fd), (from, fd))
WRAP_CLOSE(dup3, fd, fd, (int from, int fd, int flags), (from, fd, flags))
WRAP_CLOSE(close_range, first, last, (unsigned first, unsigned last, int flags),
           (first, last, flags))
WRAP_CLOSE(closedir, descriptor_of(folder), descriptor_of(folder), (DIR * folder), (folder))

/* These replace the standard descriptors from inside libc. */
WRAP_CLOSE(daemon, STDIN_FILENO, STDERR_FILENO, (int stay, int keep), (stay, keep))
WRAP_CLOSE(login_tty, STDIN_FILENO, fd > STDERR_FILENO ? fd : STDERR_FILENO, (int fd), (fd))
WRAP_CLOSE(forkpty, STDIN_FILENO, STDERR_FILENO,
           (int *master, char *name, const struct termios *modes, const struct winsize *size),
           (master, name, modes, size))

EXPORT void closefrom(int first)
{
    struct closing closing = descriptors_begin_closing(first < 0 ? 0 : (unsigned)first, UINT_MAX);
    REAL(closefrom)(first);
    descriptors_end_closing(closing);
}
