/*
 * differential --prepare | SEED OPERATIONS
 *
 * Makes a seeded random sequence of calls on the files of its folder, and prints a digest of every
 * result, errno and byte now and then. A file that is written is not cached for the next second,
 * so the files change one after another: at any time, most of those in use are still old.
 */
#include "support/random.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    FILES = 400,
    FILES_IN_USE = 8, /* the first two of them may be written */
    SLOTS = 12,
    FIRST_FD = 100,
    SIZE_LIMIT = 30000,
};

static struct random chance;
static uint64_t digest;
static unsigned first_file;
static char bytes[SIZE_LIMIT];

static long below(long limit)
{
    return (long)random_below(&chance, (uint64_t)limit);
}

static long note(long result)
{
    digest = hash_mix(digest + (uint64_t)result * 256 + (uint64_t)errno);
    return result;
}

static void note_bytes(long size)
{
    note(size);
    for (long i = 0; i < size; i++) {
        digest = (digest << 7 | digest >> 57) + (uint8_t)bytes[i];
    }
}

static const char *name_of(long file)
{
    static char name[16];
    snprintf(name, sizeof name, "%ld", file % FILES);
    return name;
}

static int any_fd(void)
{
    return FIRST_FD + (int)below(SLOTS);
}

/* Often at or beside the edge of a block. */
static long any_amount(void)
{
    long kind = below(4);
    return kind == 0 ? below(6) * 4096 + below(3) - 1 : below(kind == 1 ? 100 : SIZE_LIMIT);
}

static size_t any_size(void)
{
    return (size_t)labs(any_amount());
}

static size_t fill(size_t size)
{
    memset(bytes, (int)below(256), size);
    for (size_t i = 0; i < size; i += 61) {
        bytes[i] = (char)below(256);
    }
    return size;
}

static void open_one(void)
{
    static const int modes[] = {O_RDONLY, O_RDWR,           O_RDWR, O_RDWR | O_APPEND,
                                O_WRONLY, O_RDWR | O_TRUNC, O_PATH, O_RDWR};
    long file = below(FILES_IN_USE);
    int opened = open(name_of(first_file + file), file < 2 ? modes[below(8)] : O_RDONLY);
    int fd = any_fd();
    if (below(2)) {
        note(dup2(opened, fd));
    } else {
        note(close(fd));
        note(fcntl(opened, F_DUPFD, fd));
    }
    note(close(opened));
}

static void use_stream(int fd)
{
    int copy = dup(fd);
    FILE *stream = fdopen(copy, (fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDONLY ? "r" : "r+");
    if (!note(stream != NULL)) {
        note(close(copy));
        return;
    }
    for (long steps = below(5); steps; steps--) {
        note(fseek(stream, any_amount(), SEEK_SET));
        if (below(8)) {
            note_bytes((long)fread(bytes, 1, any_size(), stream));
        } else {
            note((long)fwrite(bytes, 1, fill(any_size()), stream));
        }
        note(ftell(stream));
    }
    note(fclose(stream));
}

static void read_some(int fd)
{
    size_t size = any_size();
    size_t split = (size_t)below((long)size + 1);
    struct iovec parts[] = {{bytes, split}, {bytes + split, size - split}};
    long kind = below(6);
    note_bytes(kind < 2    ? pread(fd, bytes, size, any_amount())
               : kind == 2 ? read(fd, bytes, size)
               : kind == 3 ? readv(fd, parts, 2)
               : kind == 4 ? preadv(fd, parts, 2, any_amount())
                           : preadv2(fd, parts, 2, below(2) ? -1 : any_amount(), 0));
}

static void change_some(int fd)
{
    /* Even a write that fails ends the caching of its file, so those are kept rare. */
    if ((fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDONLY && below(100)) {
        return;
    }
    long kind = below(4);
    size_t size = fill(any_size() / 4);
    note(kind == 0   ? write(fd, bytes, size)
         : kind == 1 ? pwrite(fd, bytes, size, any_amount())
         : kind == 2 ? ftruncate(fd, any_amount())
                     : truncate(name_of(first_file + below(2)), any_amount()));
}

static void operate(bool may_fork);

/* The child shares the offsets, and changes the files from outside. */
static void operate_in_child(void)
{
    int status = 0;
    random_next(&chance);
    if (fork() == 0) {
        for (int i = 0; i < 40; i++) {
            operate(false);
        }
        _exit((int)(digest % 256));
    }
    wait(&status);
    note(status);
}

static void operate(bool may_fork)
{
    long kind = below(1000);
    int fd = any_fd();
    errno = (int)below(100);
    if (kind < 700) {
        read_some(fd);
    } else if (kind < 880) {
        long amount = any_amount();
        note(below(4) ? lseek(fd, amount, SEEK_SET) : lseek(fd, -amount, 1 + (int)below(2)));
    } else if (kind < 920) {
        open_one();
    } else if (kind < 940) {
        use_stream(fd);
    } else if (kind < 975) {
        change_some(fd);
    } else if (kind < 985) {
        note(dup2(fd, any_fd()));
    } else if (kind < 990) {
        note(close(fd));
    } else if (kind < 999) {
        note(flock(fd, LOCK_SH));
    } else if (may_fork) {
        operate_in_child();
    }
}

static int prepare(void)
{
    for (long file = 0; file < FILES; file++) {
        int fd = creat(name_of(file), 0600);
        if (write(fd, bytes, fill(SIZE_LIMIT - any_size() / 2)) < 0 || close(fd) != 0) {
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}

int main(int count, char **arguments)
{
    if (count != 3) {
        return prepare();
    }
    chance.state = hash_mix(strtoul(arguments[1], NULL, 10));
    for (long done = 1, operations = atol(arguments[2]); done <= operations; done++) {
        operate(true);
        first_file += done % 1000 == 0;
        if (done % 10000 == 0) {
            printf("%ld %016lx\n", done, digest);
        }
    }
    return EXIT_SUCCESS;
}
