/* Reads the links of /proc/thread-self/fd. */
#include "runtime/real_path.h"

#include "record/text.h"
#include "runtime/real.h"

#include <fcntl.h>
#include <string.h>

struct descriptor_link descriptor_link(int fd)
{
    struct descriptor_link link;
    struct text text = TEXT_OVER(link.path);
    text_add(&text, "/proc/thread-self/fd/%d", fd);
    return link;
}

size_t real_path_of_descriptor(int fd, char *to, size_t room, bool *removed)
{
    static const char mark[] = " (deleted)";
    long result = fd == AT_FDCWD ? KERNEL(getcwd, to, room) - 1
                                 : KERNEL(readlinkat, AT_FDCWD, descriptor_link(fd).path, to, room);
    size_t length = (size_t)result;
    if (result <= 0 || length >= room || to[0] != '/') {
        return 0;
    }
    *removed = length >= sizeof mark && memcmp(to + length - strlen(mark), mark, strlen(mark)) == 0;
    length -= *removed ? strlen(mark) : 0;
    to[length] = '\0';
    return length;
}

/* Closing an O_PATH descriptor releases none of the process's locks on the file. */
bool real_path_of(int folder, const char *path, int flags, char *to, size_t room)
{
    bool removed = false;
    if (!*path) {
        return real_path_of_descriptor(folder, to, room, &removed) && !removed;
    }
    long fd = KERNEL(openat, folder, path,
                     O_PATH | O_CLOEXEC | (flags & AT_SYMLINK_NOFOLLOW ? O_NOFOLLOW : 0));
    if (fd < 0) {
        return false;
    }
    bool named = real_path_of_descriptor((int)fd, to, room, &removed) && !removed;
    KERNEL(close, fd);
    return named;
}
