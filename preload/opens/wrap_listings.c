/*
 * opendir, all that takes its result, scandir and glob. Each may show that a name has come or gone.
 */
#include "opens/streams.h"
#include "runtime/real.h"
#include "watch/descriptors.h"
#include "watch/wrap.h"

#include <glob.h>
#include <stdlib.h>

_Static_assert(sizeof(struct dirent) == sizeof(struct dirent64), "the spellings share listings");

/* readdir_r is deprecated, but programs call it. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

EXPORT DIR *opendir(const char *path)
{
    return WITH_BARRIER(stable_is_on() ? streams_open(AT_FDCWD, path) : REAL(opendir)(path));
}

EXPORT DIR *fdopendir(int fd)
{
    return WITH_BARRIER(stable_is_on() ? streams_open_descriptor(fd) : REAL(fdopendir)(fd));
}

/* glibc declares that it takes no NULL, and yet answers one with EINVAL. */
EXPORT int wrapped_closedir(DIR *directory) __asm__("closedir");

int wrapped_closedir(DIR *directory)
{
    struct stream *stream = stream_of(directory);
    if (stream) {
        stream_free(stream);
    }
    struct closing closing = descriptor_begin_closing(directory ? REAL(dirfd)(directory) : -1);
    int result = REAL(closedir)(directory);
    descriptors_end_closing(closing);
    return result;
}

WRAP_AFTER(dirfd, event_descriptor_needed((int)result))

static int read_into(struct stream *stream, void *room, void **result)
{
    int saved_errno = errno;
    errno = 0;
    struct dirent64 *entry = stream_read(stream);
    int error = entry ? 0 : errno;
    errno = saved_errno;
    *result =
        entry ? memcpy(room, entry, offsetof(struct dirent64, d_name) + strlen(entry->d_name) + 1)
              : NULL;
    return error;
}

#define WRAP_READDIRS(bits)                                                                        \
    EXPORT struct dirent##bits *readdir##bits(DIR *directory)                                      \
    {                                                                                              \
        struct stream *stream = stream_of(directory);                                              \
        return WITH_BARRIER(stream ? (void *)stream_read(stream)                                   \
                                   : REAL(readdir##bits)(directory));                              \
    }                                                                                              \
    EXPORT int readdir##bits##_r(DIR *directory, struct dirent##bits *room,                        \
                                 struct dirent##bits **result)                                     \
    {                                                                                              \
        struct stream *stream = stream_of(directory);                                              \
        return WITH_BARRIER(stream ? read_into(stream, room, (void **)result)                      \
                                   : REAL(readdir##bits##_r)(directory, room, result));            \
    }

WRAP_READDIRS()
WRAP_READDIRS(64)

EXPORT long telldir(DIR *directory)
{
    struct stream *stream = stream_of(directory);
    return stream ? stream_tell(stream) : REAL(telldir)(directory);
}

EXPORT void seekdir(DIR *directory, long position)
{
    struct stream *stream = stream_of(directory);
    stream ? stream_seek(stream, position) : REAL(seekdir)(directory, position);
}

EXPORT void rewinddir(DIR *directory)
{
    struct stream *stream = stream_of(directory);
    stream ? stream_rewind(stream) : REAL(rewinddir)(directory);
}

struct selected {
    struct dirent64 **entries;
    size_t count;
};

static bool select_entry(struct selected *selected, const struct dirent64 *entry)
{
    size_t count = selected->count;
    if ((count & (count - 1)) == 0) {
        void *larger = reallocarray(selected->entries, count ? 2 * count : 1, sizeof(void *));
        if (!larger) {
            return false;
        }
        selected->entries = larger;
    }
    void *copy = malloc(entry->d_reclen);
    if (copy) {
        selected->entries[selected->count++] = memcpy(copy, entry, entry->d_reclen);
    }
    return copy != NULL;
}

/* Returns 0 or the error. */
static int select_entries(DIR *directory, struct selected *selected,
                          int (*wants)(const struct dirent64 *))
{
    for (;;) {
        errno = 0;
        struct dirent64 *entry = readdir64(directory);
        if (!entry) {
            return errno;
        }
        if ((!wants || wants(entry)) && !select_entry(selected, entry)) {
            return ENOMEM;
        }
    }
}

/* libc's own would read the folder past our wrappers. */
static int scan(int folder, long path, long result, long wants, long order)
{
    struct selected selected = {0};
    int saved_errno = errno;
    DIR *directory = WITH_BARRIER(streams_open(folder, (const char *)path));
    if (!directory) {
        return -1;
    }
    int error = select_entries(directory, &selected, (int (*)(const struct dirent64 *))wants);
    wrapped_closedir(directory);
    if (error) {
        while (selected.count) {
            free(selected.entries[--selected.count]);
        }
        free(selected.entries);
        errno = error;
        return -1;
    }
    if (order && selected.count) {
        qsort(selected.entries, selected.count, sizeof(void *), (__compar_fn_t)order);
    }
    *(struct dirent64 ***)result = selected.entries;
    errno = saved_errno;
    return (int)selected.count;
}

#define WRAP_SCAN(name, ...)                                                                       \
    WRAP(                                                                                          \
        name, if (stable_is_on()) { return scan(__VA_ARGS__); }, event_barrier())

WRAP_SCAN(scandir, AT_FDCWD, a, b, c, d)
WRAP_SCAN(scandir64, AT_FDCWD, a, b, c, d)
WRAP_SCAN(scandirat, (int)a, b, c, d, e)
WRAP_SCAN(scandirat64, (int)a, b, c, d, e)

/* Has libc's glob call our functions, if the program has not given it its own. */
static bool lend_functions(long flags, glob64_t *found)
{
    if (!stable_is_on() || flags & GLOB_ALTDIRFUNC || !found) {
        return false;
    }
    found->gl_opendir = (void *(*)(const char *))opendir;
    found->gl_readdir = (struct dirent64 * (*)(void *)) readdir64;
    found->gl_closedir = (void (*)(void *))(void (*)(void))closedir;
    found->gl_stat = stat64;
    found->gl_lstat = lstat64;
    return true;
}

static void end_glob(bool lent, glob64_t *found)
{
    if (lent) {
        found->gl_flags &= ~GLOB_ALTDIRFUNC;
    }
    event_barrier();
}

/* Older programs ask for a glob with another ABI. exports.map lets them go straight to libc's. */
#define WRAP_GLOB(name)                                                                            \
    WRAP(name, bool lent = lend_functions(b, (glob64_t *)d);                                       \
         b |= lent ? GLOB_ALTDIRFUNC : 0, end_glob(lent, (glob64_t *)d))

WRAP_GLOB(glob)
WRAP_GLOB(glob64)
