/* A library that lies between ours and libc, so that a scenario can play an unusual kernel. */
#ifndef SACACHE_TESTS_SHIM_H
#define SACACHE_TESTS_SHIM_H

#include <sys/types.h>

/* Each is used, if set, in place of the real call. */
extern ssize_t (*shim_pread)(int fd, void *to, size_t size, off_t offset);
extern int (*shim_ioctl)(int fd, unsigned long request, void *argument);

/* Called, if set, after each syscall(), which is how the library asks about files. */
extern void (*shim_after_syscall)(long number, const long *arguments);

/* What its constructor, which runs before the library's, read from "a". */
extern char shim_early_bytes[16];

#endif
