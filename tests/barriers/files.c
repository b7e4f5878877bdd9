/*
 * Seeded reads and writes. All players draw the same numbers, so each knows what the others wrote.
 */
#include "barriers/files.h"

#include "barriers/game.h"
#include "support/random.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

enum {
    SIZE_AT_START = 10000,
    SIZE_LIMIT = 16000,
    WRITE_MAX = 5000,
    OPERATIONS_PER_TURN = 40,
    REREADS_MAX = 300,
};

static struct file {
    int fd;
    size_t size;
    unsigned char bytes[SIZE_LIMIT]; /* zero beyond the size */
} files[FILE_COUNT];

static struct random chance;
static int io_statistics;

static size_t below(size_t limit)
{
    return (size_t)random_below(&chance, limit);
}

static int open_and_model(int number, int flags)
{
    char name[16];
    struct file *file = &files[number];
    for (file->size = 0; file->size < SIZE_AT_START; file->size++) {
        file->bytes[file->size] = (unsigned char)(file->size % 251 + (size_t)number);
    }
    snprintf(name, sizeof name, "%d", number);
    file->fd = open(name, flags, 0600);
    CHECK(file->fd >= 0);
    return file->fd;
}

void files_create(void)
{
    for (int number = 0; number < FILE_COUNT; number++) {
        int fd = open_and_model(number, O_WRONLY | O_CREAT);
        CHECK(write(fd, files[number].bytes, SIZE_AT_START) == SIZE_AT_START && close(fd) == 0);
    }
}

void files_open(uint64_t seed)
{
    chance.state = hash_mix(seed);
    for (int number = 0; number < FILE_COUNT; number++) {
        /* A file first read after a write to another may be taken for that one, and go uncached. */
        char byte;
        CHECK(pread(open_and_model(number, O_RDWR), &byte, 1, 0) >= 0);
    }
    io_statistics = (int)unseen(SYS_openat, AT_FDCWD, "/proc/self/io", O_RDONLY);
    if (io_statistics < 0) {
        channel_skip("/proc/self/io");
    }
}

static ssize_t read_by(size_t spelling, int fd, unsigned char *to, size_t size, off_t offset)
{
    struct iovec parts[] = {{to, size / 3}, {to + size / 3, size - size / 3}};
    if (spelling < 2) {
        return spelling == 0 ? pread(fd, to, size, offset) : preadv(fd, parts, 2, offset);
    }
    CHECK(lseek(fd, offset, SEEK_SET) == offset);
    return spelling == 2 ? read(fd, to, size) : readv(fd, parts, 2);
}

static void check_read(const struct file *file, size_t spelling, size_t offset, size_t size)
{
    unsigned char bytes[SIZE_LIMIT];
    size_t left = offset < file->size ? file->size - offset : 0;
    size_t expected = size < left ? size : left;
    ssize_t got = read_by(spelling % 4, file->fd, bytes, size, (off_t)offset);
    CHECK(got >= 0);
    if ((size_t)got != expected || memcmp(bytes, file->bytes + offset, expected) != 0) {
        fprintf(stderr, "turn %d: stale read of file %td, %zu bytes at %zu\n", turn, file - files,
                size, offset);
        _exit(EXIT_STALE);
    }
}

static void overwrite(struct file *file, size_t offset, size_t size, bool for_real)
{
    size_t step = 1 + below(255);
    for (size_t i = offset; i < offset + size; i++) {
        file->bytes[i] = (unsigned char)(file->bytes[i] + step);
    }
    file->size = offset + size > file->size ? offset + size : file->size;
    CHECK(!for_real ||
          pwrite(file->fd, file->bytes + offset, size, (off_t)offset) == (ssize_t)size);
}

static void resize(struct file *file, size_t size, bool for_real)
{
    memset(file->bytes + size, 0, SIZE_LIMIT - size);
    file->size = size;
    CHECK(!for_real || ftruncate(file->fd, (off_t)size) == 0);
}

static void operate(int newest, bool for_real)
{
    for (int done = 0; done < OPERATIONS_PER_TURN; done++) {
        size_t kind = below(20);
        struct file *file = &files[below(kind < 16 ? FILE_COUNT : (size_t)newest + 1)];
        size_t offset = below(SIZE_LIMIT - WRITE_MAX);
        size_t size = 1 + below(WRITE_MAX);
        if (kind == 19) {
            resize(file, offset + size, for_real);
        } else if (kind >= 16) {
            overwrite(file, offset, size, for_real);
        } else if (for_real) {
            check_read(file, kind, offset, size);
        }
    }
    /* Whatever was drawn, the file that the next player has cached must change. */
    overwrite(&files[newest], below(SIZE_AT_START), 1, for_real);
}

void files_play(int newest)
{
    operate(newest, true);
}

void files_follow(int newest)
{
    operate(newest, false);
}

void files_check(int file)
{
    check_read(&files[file], (size_t)file, 0, SIZE_AT_START);
}

/* This call counts as one too. */
static long reads_so_far(void)
{
    char text[512] = "";
    CHECK(unseen(SYS_pread64, io_statistics, text, sizeof text - 1, 0L) > 0);
    const char *field = strstr(text, "syscr:");
    CHECK(field);
    return strtol(field + strlen("syscr:"), NULL, 10);
}

bool files_warm(int file)
{
    long before = reads_so_far();
    for (int rereads = 0; rereads < REREADS_MAX; rereads++) {
        files_check(file);
        long after = reads_so_far();
        if (after == before + 1) {
            return true;
        }
        before = after;
    }
    return false;
}
