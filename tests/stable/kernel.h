/* The tests' oracle: system calls that go past the library, and so count as outside the run. */
#ifndef SACACHE_TESTS_STABLE_KERNEL_H
#define SACACHE_TESTS_STABLE_KERNEL_H

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* RAW(close, fd) returns as syscall does. */
#define RAW(name, ...) kernel_entry()(SYS_##name, __VA_ARGS__)

typedef long kernel_function(long number, ...);
kernel_function *kernel_entry(void);

#define CHECK(condition) ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, #condition))

/* Added to the message of a failed check. */
extern char check_context[600];

_Noreturn void check_failed(const char *file, int line, const char *condition);

/* Whether the library has answered an open with a copy. */
bool is_copy(int fd);
bool is_kept_copy(int fd);

/* In all but the time of last access and the blocks, which move with no call. */
bool same_status(const struct stat *one, const struct stat *other);

#endif
