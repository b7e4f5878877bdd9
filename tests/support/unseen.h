/* System calls that no preloaded library sees: the tests' oracle, and their "other process". */
#ifndef SACACHE_TESTS_SUPPORT_UNSEEN_H
#define SACACHE_TESTS_SUPPORT_UNSEEN_H

#include <sys/syscall.h>

#ifdef __cplusplus
extern "C" {
#endif

/* libc's own syscall. */
extern long (*unseen)(long number, ...);

#define RAW(name, ...) unseen(SYS_##name, __VA_ARGS__)

#ifdef __cplusplus
}
#endif

#endif
