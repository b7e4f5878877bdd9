/* Each line is "START-END rwxp OFFSET MAJOR:MINOR INODE PATH", in hexadecimal but for the inode. */
#include "store/copying/process_maps.h"

#include "cache/pages.h"
#include "cache/system_call.h"
#include "record/text.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sysmacros.h>

enum {
    BUFFER_SIZE = 5 * PATH_MAX /* a newline in a path takes four bytes */
};

long process_open(pid_t process, const char *name)
{
    char path[48];
    struct text text = TEXT_OVER(path);
    if (process) {
        text_add(&text, "/proc/%d/%s", process, name);
    } else {
        /* Unlike self, it still has the memory when the first thread has ended. */
        text_add(&text, "/proc/thread-self/%s", name);
    }
    return SYSTEM_CALL(openat, AT_FDCWD, path, O_RDONLY | O_CLOEXEC);
}

/* Passes over the separator too. */
static uint64_t take_number(const char **rest, unsigned base)
{
    static const char digits[] = "0123456789abcdef";
    uint64_t number = 0;
    for (const char *digit; (digit = memchr(digits, **rest, base)); ++*rest) {
        number = number * base + (uint64_t)(digit - digits);
    }
    *rest += **rest != '\0';
    return number;
}

static bool parse(const char *line, struct mapped_range *range)
{
    range->start = take_number(&line, 16);
    range->end = take_number(&line, 16);
    if (strnlen(line, 5) < 5) {
        return false;
    }
    range->protection = (line[0] == 'r' ? PROT_READ : 0) | (line[1] == 'w' ? PROT_WRITE : 0) |
                        (line[2] == 'x' ? PROT_EXEC : 0);
    range->is_shared = line[3] == 's';
    line += 5;
    range->offset = take_number(&line, 16);
    unsigned device_major = (unsigned)take_number(&line, 16);
    range->device = makedev(device_major, (unsigned)take_number(&line, 16));
    range->inode = take_number(&line, 10);
    range->path = line + strspn(line, " ");
    return *range->path == '/';
}

bool process_maps_visit(pid_t process, void (*visit)(const struct mapped_range *, void *context),
                        void *context)
{
    long maps = process_open(process, "maps");
    if (maps < 0) {
        return false;
    }
    char *buffer = pages_map(BUFFER_SIZE);
    size_t left = 0;
    long count = -1;
    while (buffer && (count = SYSTEM_CALL(read, maps, buffer + left, BUFFER_SIZE - left)) > 0) {
        char *line = buffer;
        char *end = buffer + left + count;
        for (char *newline; (newline = memchr(line, '\n', (size_t)(end - line)));
             line = newline + 1) {
            struct mapped_range range;
            *newline = '\0';
            if (parse(line, &range)) {
                visit(&range, context);
            }
        }
        left = (size_t)(end - line);
        memmove(buffer, line, left);
    }
    if (buffer) {
        pages_unmap(buffer, BUFFER_SIZE);
    }
    SYSTEM_CALL(close, maps);
    return count == 0 && !left;
}
