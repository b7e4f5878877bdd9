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

void controls_note_fcntl(int result, int command, long argument)
{
    if (command == F_DUPFD || command == F_DUPFD_CLOEXEC) {
        descriptor_created(result, 0);
    } else if (command == F_SETFL && argument & O_DIRECT) {
        descriptors_forget(0, UINT_MAX); /* its duplicates share the flag */
    } else if (is_locking(result, command, argument)) {
        event_synchronized();
    }
    event_told();
}

WRAP_AFTER(fcntl, controls_note_fcntl((int)result, (int)b, c))
WRAP_AFTER(fcntl64, controls_note_fcntl((int)result, (int)b, c))

static void note_ioctl(int fd, unsigned request)
{
    if (request == FICLONE || request == FICLONERANGE) {
        event_written(fd);
    } else if (request == FS_IOC_SETFLAGS || request == FS_IOC_FSSETXATTR) {
        event_attributes_changed();
    }
    event_told();
}

WRAP_AROUND(ioctl, note_ioctl((int)a, (unsigned)b))

/* A seek can show a file's size, or an offset that is shared with another process. */
void controls_note_seek(int fd, long position, int whence)
{
    struct descriptor *descriptor = position < 0 ? NULL : descriptor_at(fd);
    if (descriptor) {
        RACY_STORE(descriptor->pattern.position, position);
    }
    if (whence != SEEK_SET) {
        event_told();
    }
}

WRAP_AFTER(lseek, controls_note_seek((int)a, result, (int)c))
WRAP_AFTER(lseek64, controls_note_seek((int)a, result, (int)c))
