/* Takes the steps in its arguments on one mapping. Each is a word and one operand; see `steps`. */
#include "../support/steps.h"

#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MEBIBYTE = 1 << 20
};

static int fd = -1;
static unsigned char *bytes;
static size_t size;

static void must(int succeeded, const char *what)
{
    if (!succeeded) {
        err(1, "%s", what);
    }
}

static void open_with(const char *path, int flags)
{
    struct stat status;
    fd = open(path, flags);
    must(fd >= 0 && fstat(fd, &status) == 0, path);
    size = (size_t)status.st_size;
}

static void step_open(const char *path)
{
    open_with(path, O_RDONLY);
}

static void step_open_writable(const char *path)
{
    open_with(path, O_RDWR);
}

/* As Python's mmap does. */
static void step_dup(const char *unused)
{
    (void)unused;
    must(close(dup(fd)) == 0, "dup");
}

static void step_lock(const char *unused)
{
    (void)unused;
    must(flock(fd, LOCK_SH) == 0, "flock");
}

static void step_close(const char *unused)
{
    (void)unused;
    must(close(fd) == 0, "close");
}

static void step_map(const char *kind)
{
    int protection = strcmp(kind, "shared") == 0 ? PROT_READ : PROT_READ | PROT_WRITE;
    int flags = strcmp(kind, "private") == 0 ? MAP_PRIVATE : MAP_SHARED;
    bytes = mmap(NULL, size, protection, flags, fd, 0);
    must(bytes != MAP_FAILED, "mmap");
}

static void step_unmap(const char *unused)
{
    (void)unused;
    must(munmap(bytes, size) == 0, "munmap");
}

/* Also splits it in three. */
static void step_move(const char *unused)
{
    (void)unused;
    size_t page = (size_t)getpagesize();
    void *to = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    bytes = mremap(bytes, size, size, MREMAP_MAYMOVE | MREMAP_FIXED, to);
    must(bytes == to && mprotect(bytes + page, page, PROT_NONE) == 0, "mremap");
}

static void step_make_executable(const char *unused)
{
    (void)unused;
    must(mprotect(bytes, size, PROT_READ | PROT_EXEC) == 0, "mprotect");
}

/* Puts memory that holds "mine" in its place. */
static void step_cover(const char *unused)
{
    (void)unused;
    int flags = MAP_SHARED | MAP_ANONYMOUS | MAP_FIXED;
    must(mmap(bytes, size, PROT_READ | PROT_WRITE, flags, -1, 0) == bytes, "mmap");
    memcpy(bytes, "mine", sizeof "mine");
}

/* "all", or the first so many MiB. Prints their checksum. */
static void step_touch(const char *amount)
{
    size_t end = strcmp(amount, "all") == 0 ? size : strtoul(amount, NULL, 10) * MEBIBYTE;
    uint64_t sum = 0;
    for (size_t i = 0; i < end; i++) {
        sum = sum * 31 + bytes[i];
    }
    printf("sum %llx\n", (unsigned long long)sum);
}

static void step_show(const char *offset)
{
    printf("%.4s\n", (char *)bytes + strtoul(offset, NULL, 10));
}

static void step_scribble(const char *offset)
{
    memset(bytes + strtoul(offset, NULL, 10), 'S', 4);
}

static void step_write(const char *path)
{
    int writable = open(path, O_WRONLY);
    must(pwrite(writable, "WWWW", 4, 0) == 4, path);
}

static void step_read(const char *count)
{
    static char buffer[4 * MEBIBYTE];
    must(read(fd, buffer, strtoul(count, NULL, 10) % sizeof buffer) > 0, "read");
}

static void step_send(const char *path)
{
    must(sendfile(open(path, O_WRONLY | O_CREAT, 0600), fd, NULL, size) == (ssize_t)size, path);
}

/* Prints "copy" or "real". */
static void step_where(const char *unused)
{
    (void)unused;
    char line[2 * PATH_MAX];
    FILE *maps = fopen("/proc/self/maps", "r");
    must(maps != NULL, "maps");
    while (fgets(line, sizeof line, maps)) {
        if (strtoul(line, NULL, 16) == (uintptr_t)bytes) {
            puts(strstr(line, "/files/") ? "copy" : "real");
        }
    }
    fclose(maps);
}

static void step_shell(const char *command)
{
    fflush(stdout);
    if (system(command) != 0) { /* NOLINT(cert-env33-c) */
        errx(1, "%s failed", command);
    }
}

/* The child takes the remaining steps. */
static void step_fork(const char *unused)
{
    (void)unused;
    int status = 0;
    fflush(stdout);
    if (fork() != 0) {
        _exit(wait(&status) < 0 || status != 0);
    }
}

static void step_leave(const char *how)
{
    fflush(stdout);
    if (strcmp(how, "exec") == 0) {
        execlp("true", "true", NULL);
    }
    _exit(0);
}

static const struct step steps[] = {
    {"open", step_open},   {"open-writable", step_open_writable},
    {"dup", step_dup},     {"lock", step_lock},
    {"close", step_close}, {"map", step_map},
    {"unmap", step_unmap}, {"move", step_move},
    {"cover", step_cover}, {"touch", step_touch},
    {"show", step_show},   {"scribble", step_scribble},
    {"write", step_write}, {"read", step_read},
    {"send", step_send},   {"where", step_where},
    {"shell", step_shell}, {"leave", step_leave},
    {"fork", step_fork},   {"make-executable", step_make_executable},
};

int main(int count, char **arguments)
{
    take_steps(steps, sizeof steps / sizeof *steps, count, arguments);
    return 0;
}
