#include "reads/scenarios/shim.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#define NEXT(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

ssize_t (*shim_pread)(int fd, void *to, size_t size, off_t offset);
int (*shim_ioctl)(int fd, unsigned long request, void *argument);
void (*shim_after_syscall)(long number, const long *arguments);
char shim_early_bytes[16];

static ssize_t (*real_pread)(int fd, void *to, size_t size, off_t offset);
static long (*real_syscall)(long number, ...);
static ssize_t (*real_stream_read)(FILE *stream, void *to, ssize_t size);

ssize_t pread(int fd, void *to, size_t size, off_t offset)
{
    return (shim_pread ? shim_pread : real_pread)(fd, to, size, offset);
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    return shim_ioctl ? shim_ioctl(fd, request, argument) : NEXT(ioctl)(fd, request, argument);
}

long syscall(long number, ...)
{
    long words[6];
    va_list rest;
    va_start(rest, number);
    for (int i = 0; i < 6; i++) {
        words[i] = va_arg(rest, long);
    }
    va_end(rest);
    long result = real_syscall(number, words[0], words[1], words[2], words[3], words[4], words[5]);
    if (shim_after_syscall) {
        shim_after_syscall(number, words);
    }
    return result;
}

static ssize_t foreign_stream_read(FILE *stream, void *to, ssize_t size)
{
    return real_stream_read(stream, to, size);
}

/* As another tool might have done, or as a later glibc might look. */
static void take_over_stdio(void)
{
    void **slot = dlsym(RTLD_NEXT, "_IO_file_jumps");
    real_stream_read = dlsym(RTLD_NEXT, "_IO_file_read");
    while (*slot != (void *)real_stream_read) {
        slot++;
    }
    mprotect((char *)slot - (size_t)slot % (size_t)getpagesize(), 1, PROT_READ | PROT_WRITE);
    *slot = (void *)foreign_stream_read;
}

__attribute__((constructor)) static void start_early(void)
{
    real_pread = NEXT(pread);
    real_syscall = NEXT(syscall);
    int fd = open("a", O_RDONLY);
    if (read(fd, shim_early_bytes, sizeof shim_early_bytes) > 0) {
        close(fd);
    }
    if (getenv("SHIM_TAKES_STDIO")) {
        take_over_stdio();
    }
}
