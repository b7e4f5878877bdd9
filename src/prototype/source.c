/* Loads the text of an @file. */
#include "prototype/source.h"

#include "prototype/prototype.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Pipes have no size to ask for, so this reads to the end or until the room is full. */
static ssize_t read_up_to(int descriptor, char *bytes, size_t room)
{
    size_t size = 0;
    while (size < room) {
        ssize_t count = read(descriptor, bytes + size, room - size);
        if (count == 0) {
            break;
        }
        if (count < 0 && errno != EINTR) {
            return -1;
        }
        size += count < 0 ? 0 : (size_t)count;
    }
    return (ssize_t)size;
}

/*
 * Narrows UTF-16 in place, and returns the new size. Beyond ASCII only a no-break space means
 * anything outside a comment.
 */
static size_t narrow_utf16(char *bytes, size_t size)
{
    bool little = size >= 2 && memcmp(bytes, "\xff\xfe", 2) == 0;
    bool big = size >= 2 && memcmp(bytes, "\xfe\xff", 2) == 0;
    if ((!little && !big) || size % 2 != 0) {
        return size;
    }
    size_t length = 0;
    for (size_t at = 2; at < size; at += 2) {
        unsigned unit =
            (unsigned)(unsigned char)bytes[at + little] << 8 | (unsigned char)bytes[at + big];
        bytes[length++] = (char)(unit < 0x80 ? unit : unit == 0xa0 ? ' ' : '?');
    }
    return length;
}

static const char *load(const char *path, char *bytes)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (descriptor < 0) {
        return strerror(errno);
    }
    ssize_t size = read_up_to(descriptor, bytes, PROTOTYPE_TEXT_MAX + 1);
    int cause = errno;
    close(descriptor);
    if (size < 0) {
        return strerror(cause);
    }
    if (size > PROTOTYPE_TEXT_MAX) {
        return "it is past the limit of 1 MiB";
    }
    size_t length = narrow_utf16(bytes, (size_t)size);
    bytes[length] = '\0';
    return strlen(bytes) == length ? NULL : "it has a NUL byte, so is not text: save it as UTF-8";
}

char *source_read(const char *path, const char **problem)
{
    char *bytes = malloc(PROTOTYPE_TEXT_MAX + 1);
    *problem = bytes ? load(path, bytes) : strerror(ENOMEM);
    if (*problem) {
        free(bytes);
        return NULL;
    }
    return bytes;
}
