/* Calls whose meaning is in an argument: fcntl, ioctl and lseek. */
#include "watch/descriptors.h"
#include "watch/wrap.h"

#include <fcntl.h>
#include <limits.h>
#include <linux/fs.h>
#include <sys/ioctl.h>

static bool is_locking(int result, int command, long argument)
{
    if (command == F_SETLK || command == F_SETLKW || command == F_OFD_SETLK ||
        command == F_OFD_SETLKW) {
        return result < 0 || ((const struct flock *)argument)->l_type != F_UNLCK;
    }
    return command == F_GETLK || command == F_OFD_GETLK || command == F_SETLEASE;
}

void controls_before_fcntl(int fd, int command)
{
    if (command == F_SETLK || command == F_SETLKW || command == F_OFD_SETLK ||
        command == F_OFD_SETLKW) {
        event_locking(fd, command == F_SETLK || command == F_SETLKW);
    } else if (command != F_GETFD && command != F_SETFD && command != F_GETFL) {
        event_descriptor_needed(fd);
    }
}

int controls_note_fcntl(int result, int fd, int command, long argument)
{
    if (command == F_DUPFD || command == F_DUPFD_CLOEXEC) {
        event_writable(descriptor_created(result, 0));
    } else if (command == F_SETFL && argument & O_DIRECT) {
        descriptors_forget(0, UINT_MAX); /* its duplicates share the flag */
        open_files_forget(fd);
    } else if (is_locking(result, command, argument)) {
        event_synchronized();
    }
    event_barrier();
    return command == F_GETFL && open_file_is_copy(fd) ? open_file_flags(fd, result) : result;
}

#define WRAP_FCNTL(name)                                                                           \
    WRAP(name, controls_before_fcntl((int)a, (int)b),                                              \
         result = controls_note_fcntl((int)result, (int)a, (int)b, c))

WRAP_FCNTL(fcntl)
WRAP_FCNTL(fcntl64)

static void note_ioctl(int fd, unsigned request)
{
    if (request == FICLONE || request == FICLONERANGE) {
        event_written(fd);
    } else if (request == FS_IOC_SETFLAGS || request == FS_IOC_FSSETXATTR) {
        event_attributes_changed();
    }
    event_barrier();
}

/* Interpreters ask every new descriptor whether it is a terminal, and a copy is none either. */
void controls_before_ioctl(struct change *change, int fd, unsigned request, long argument)
{
    if (request != FIOCLEX && request != FIONCLEX && request != TCGETS && request != TIOCGWINSZ) {
        event_descriptor_needed(fd);
    }
    if (request == FICLONE) {
        event_descriptor_needed((int)argument);
    } else if (request == FICLONERANGE || request == FIDEDUPERANGE) {
        open_files_restore_all();
    } else if (request == FS_IOC_SETFLAGS || request == FS_IOC_FSSETXATTR) {
        event_changing(change, CHANGE_ACCESS, fd, "", 0);
    }
    note_ioctl(fd, request);
}

WRAP_CHANGE(ioctl, controls_before_ioctl(&change, (int)a, (unsigned)b, c),
            note_ioctl((int)a, (unsigned)b))

/* A seek can show a file's size, or an offset that is shared with another process. */
void controls_note_seek(int fd, long position, int whence, bool entered)
{
    if (entered) {
        open_file_leave(fd);
    }
    struct descriptor *descriptor = position < 0 ? NULL : descriptor_at(fd);
    if (descriptor) {
        RACY_STORE(descriptor->pattern.position, position);
    }
    if (whence != SEEK_SET) {
        event_barrier();
    }
}

/* A copy has no holes. */
bool controls_begin_seek(int fd, int whence)
{
    if (whence > SEEK_END) {
        event_descriptor_needed(fd);
    }
    return open_file_is_copy(fd) && open_file_enter(fd);
}

#define WRAP_SEEK(name)                                                                            \
    WRAP(name, bool entered = controls_begin_seek((int)a, (int)c),                                 \
         controls_note_seek((int)a, result, (int)c, entered))

WRAP_SEEK(lseek)
WRAP_SEEK(lseek64)
