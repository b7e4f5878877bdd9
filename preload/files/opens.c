#include "files/opens.h"

#include "files/changes.h"
#include "files/descriptors.h"
#include "runtime/fresh.h"

#include <errno.h>
#include <fcntl.h>

static unsigned hints_of(int flags)
{
    int access = flags & O_ACCMODE;
    if (flags & (O_PATH | O_DIRECT) || (access != O_RDONLY && access != O_RDWR)) {
        return 0;
    }
    return access == O_RDONLY ? HINT_PLAIN_READS | HINT_READ_ONLY : HINT_PLAIN_READS;
}

int opens_note(int fd, int folder, const char *path, int flags)
{
    /* A failure tells of the name too: after EEXIST, stat must not still say that it is missing. */
    if (path && (flags & (O_CREAT | O_TRUNC) || (flags & O_ACCMODE) != O_RDONLY) &&
        (fd >= 0 || errno != EFAULT)) {
        changes_note_creation(folder, path);
    }
    if (fd < 0) {
        return fd;
    }
    descriptor_created(fd, hints_of(flags));
    /* Asking which file this is would cost a system call, even if nothing is read afterwards. */
    if ((flags & O_TMPFILE) != O_DIRECTORY) {
        fresh_recheck_files();
    }
    if (flags & O_TRUNC) {
        changes_note_write(fd);
    }
    return fd;
}
