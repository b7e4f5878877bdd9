/* Splits /proc/thread-self/mountinfo into lines and fields. */
#include "runtime/mount_table.h"

#include "cache/bounds.h"
#include "runtime/real.h"

#include <fcntl.h>
#include <string.h>
#include <sys/sysmacros.h>

/* The kernel formats only as much as is asked for, and most searches end early. */
enum {
    READ_SIZE = 2048
};

/* Skips the one character that follows it. */
static unsigned take_number(char **rest)
{
    unsigned number = 0;
    for (; **rest >= '0' && **rest <= '9'; ++*rest) {
        number = number * 10 + (unsigned)(**rest - '0');
    }
    *rest += **rest != '\0';
    return number;
}

/* ID PARENT MAJOR:MINOR ROOT POINT FLAGS [TAG]... - TYPE SOURCE OPTIONS */
static bool parse(char *line, struct mount_entry *entry)
{
    entry->id = take_number(&line);
    take_number(&line);
    unsigned high = take_number(&line);
    entry->device = makedev(high, take_number(&line));
    char *rest = strstr(line, " - ");
    if (!rest) {
        return false;
    }
    rest += strlen(" - ");
    strsep(&line, " ");
    entry->point = strsep(&line, " ");
    entry->type = strsep(&rest, " ");
    entry->source = strsep(&rest, " ");
    entry->options = rest;
    return entry->point && entry->options;
}

static bool search(long fd, mount_test *test, const void *wanted, char *buffer, size_t size,
                   struct mount_entry *found)
{
    size_t held = 0;
    long count;
    while ((count = KERNEL(read, fd, buffer + held, smaller(size - held, READ_SIZE))) > 0) {
        char *line = buffer;
        char *end = buffer + held + count;
        for (char *stop; (stop = memchr(line, '\n', (size_t)(end - line))); line = stop + 1) {
            *stop = '\0';
            if (parse(line, found) && test(found, wanted)) {
                return true;
            }
        }
        held = (size_t)(end - line);
        memmove(buffer, line, held);
    }
    return false;
}

bool mount_table_find(mount_test *test, const void *wanted, char *buffer, size_t size,
                      struct mount_entry *found)
{
    long fd = KERNEL(openat, AT_FDCWD, "/proc/thread-self/mountinfo", O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        return false;
    }
    bool is_found = search(fd, test, wanted, buffer, size, found);
    KERNEL(close, fd);
    return is_found;
}

const char *mount_option(const char *options, const char *name)
{
    size_t length = strlen(name);
    while (strncmp(options, name, length) != 0) {
        options = strchr(options, ',');
        if (!options++) {
            return NULL;
        }
    }
    return options + length;
}
