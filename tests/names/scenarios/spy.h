/* A library between ours and libc, which counts the questions about paths that get past ours. */
#ifndef SACACHE_TESTS_SPY_H
#define SACACHE_TESTS_SPY_H

#include <sys/stat.h>
#include <sys/types.h>

extern _Thread_local long spy_calls;

/* If not 0, they all fail with this error. */
extern int spy_error;

/* Called, if set, when the kernel has answered and before the library learns of it. */
extern void (*spy_after_call)(void);

/* The older and the fortified spellings. */
int __xstat(int version, const char *path, struct stat *out);
int __xstat64(int version, const char *path, struct stat64 *out);
int __lxstat(int version, const char *path, struct stat *out);
int __lxstat64(int version, const char *path, struct stat64 *out);
int __fxstatat(int version, int folder, const char *path, struct stat *out, int flags);
int __fxstatat64(int version, int folder, const char *path, struct stat64 *out, int flags);
ssize_t __readlink_chk(const char *path, char *out, size_t size, size_t room);
ssize_t __readlinkat_chk(int folder, const char *path, char *out, size_t size, size_t room);
char *__realpath_chk(const char *path, char *out, size_t room);

#endif
