#include "names/scenarios/spy.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

_Thread_local long spy_calls;
int spy_error;
void (*spy_after_call)(void);

/* mimalloc counts the machine's nodes when it first allocates. */
static bool is_the_programs(const char *volatile path)
{
    return !path || !strstr(path, "/sys/devices/system/node/");
}

/* Each is found at start-up, since dlsym is not for signal handlers. */
#define SPY(type, failure, name, parameters, arguments)                                            \
    static __typeof__(&(name)) next_##name;                                                        \
    __attribute__((constructor)) static void find_##name(void)                                     \
    {                                                                                              \
        next_##name = find_next(#name);                                                            \
    }                                                                                              \
    type name parameters                                                                           \
    {                                                                                              \
        spy_calls += is_the_programs(path);                                                        \
        if (spy_error) {                                                                           \
            errno = spy_error;                                                                     \
            return failure;                                                                        \
        }                                                                                          \
        type result = next_##name arguments;                                                       \
        if (spy_after_call) {                                                                      \
            spy_after_call();                                                                      \
        }                                                                                          \
        return result;                                                                             \
    }

static void *find_next(const char *name)
{
    /* Before glibc 2.36, dlsym gave x86-64's older realpath, which needs a buffer. */
    void *address = strcmp(name, "realpath") == 0 ? dlvsym(RTLD_NEXT, name, "GLIBC_2.3") : NULL;
    address = address ? address : dlsym(RTLD_NEXT, name);
    address = address ? address : dlvsym(RTLD_NEXT, name, "GLIBC_2.2.5");
    address = address ? address : dlvsym(RTLD_NEXT, name, "GLIBC_2.17"); /* aarch64's first */
    return address ? address : dlvsym(RTLD_NEXT, name, "GLIBC_2.4");
}

typedef const char *string;

#define SPY_STATS(bits)                                                                            \
    SPY(int, -1, stat##bits, (string path, struct stat##bits * out), (path, out))                  \
    SPY(int, -1, lstat##bits, (string path, struct stat##bits * out), (path, out))                 \
    SPY(int, -1, fstatat##bits, (int at, string path, struct stat##bits *out, int flags),          \
        (at, path, out, flags))                                                                    \
    SPY(int, -1, __xstat##bits, (int version, string path, struct stat##bits *out),                \
        (version, path, out))                                                                      \
    SPY(int, -1, __lxstat##bits, (int version, string path, struct stat##bits *out),               \
        (version, path, out))                                                                      \
    SPY(int, -1, __fxstatat##bits,                                                                 \
        (int version, int at, string path, struct stat##bits *out, int flags),                     \
        (version, at, path, out, flags))

SPY_STATS()
SPY_STATS(64)
SPY(int, -1, statx, (int at, string path, int flags, unsigned mask, struct statx *out),
    (at, path, flags, mask, out))
SPY(int, -1, access, (string path, int mode), (path, mode))
SPY(int, -1, eaccess, (string path, int mode), (path, mode))
SPY(int, -1, euidaccess, (string path, int mode), (path, mode))
SPY(int, -1, faccessat, (int at, string path, int mode, int flags), (at, path, mode, flags))
SPY(ssize_t, -1, readlink, (string path, char *out, size_t size), (path, out, size))
SPY(ssize_t, -1, readlinkat, (int at, string path, char *out, size_t size), (at, path, out, size))
SPY(ssize_t, -1, __readlink_chk, (string path, char *out, size_t size, size_t room),
    (path, out, size, room))
SPY(ssize_t, -1, __readlinkat_chk, (int at, string path, char *out, size_t size, size_t room),
    (at, path, out, size, room))
SPY(char *, NULL, realpath, (string path, char *out), (path, out))
SPY(char *, NULL, __realpath_chk, (string path, char *out, size_t room), (path, out, room))
SPY(char *, NULL, canonicalize_file_name, (string path), (path))
