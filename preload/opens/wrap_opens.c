/* open, openat and fopen in all their spellings. */
#include "opens/opening.h"
#include "runtime/real.h"
#include "watch/opens.h"

/* As with WRAP, all arguments travel as they came, whatever their types and number. */
typedef long open_function(long a, long b, long c, long d);

struct open_call {
    open_function *real;
    long words[4];
    int folder;
    const char *path;
    int flags;
};

static inline int open_for_real(const struct open_call *call)
{
    struct change change;
    opens_begin(&change, call->folder, call->path, call->flags);
    long fd = call->real(call->words[0], call->words[1], call->words[2], call->words[3]);
    return opens_note(&change, (int)fd, call->folder, call->path, call->flags);
}

/* Apart, so that other opens do without its frame. */
__attribute__((noinline)) static int open_stable(const struct open_call *call)
{
    struct opening opening;
    int fd = opening_begin(&opening, &stable_open, call->folder, call->path, call->flags);
    if (fd == OPEN_FOR_REAL) {
        fd = open_for_real(call);
        opening_end(&opening, fd);
    }
    return WITH_BARRIER(fd);
}

#define WRAP_OPEN(name, folder, path, flags)                                                       \
    EXPORT int wrapped_##name(long, long, long, long) __asm__(#name);                              \
    int wrapped_##name(long a, long b, long c, long d)                                             \
    {                                                                                              \
        struct open_call call = {REAL_AS(open_function *, #name),                                  \
                                 {a, b, c, d},                                                     \
                                 (int)(folder),                                                    \
                                 (const char *)(path),                                             \
                                 (int)(flags)};                                                    \
        return stable_is_on() && !opens_changes_file((int)(flags)) ? open_stable(&call)            \
                                                                   : open_for_real(&call);         \
    }

typedef FILE *fopen_function(const char *path, const char *mode);

static FILE *fopen_for_real(fopen_function *real, const char *path, const char *mode)
{
    struct change change;
    int flags = opens_flags_of_mode(mode);
    opens_begin(&change, AT_FDCWD, path, flags);
    FILE *stream = real(path, mode);
    opens_note(&change, opens_descriptor_of(stream), AT_FDCWD, path, flags);
    return stream;
}

/*
 * fdopen does not know the other letters of a mode, so with those only a missing file is answered.
 */
__attribute__((noinline)) static FILE *fopen_stable(fopen_function *real, const char *path,
                                                    const char *mode)
{
    struct opening opening;
    int flags = (strchr(mode, 'e') ? O_CLOEXEC : 0) | (mode[strspn(mode, "rbte")] ? O_NOATIME : 0);
    int fd = opening_begin(&opening, &stable_fopen, AT_FDCWD, path, flags);
    FILE *stream = NULL;
    if (fd == OPEN_FOR_REAL) {
        stream = fopen_for_real(real, path, mode);
        opening_end(&opening, opens_descriptor_of(stream));
    } else if (fd >= 0 && !(stream = REAL(fdopen)(fd, "r"))) {
        open_files_forget(fd);
        KERNEL(close, fd);
    }
    return WITH_BARRIER(stream);
}

#define WRAP_OPENS(bits)                                                                           \
    WRAP_OPEN(open##bits, AT_FDCWD, a, b)                                                          \
    WRAP_OPEN(__open##bits, AT_FDCWD, a, b)                                                        \
    WRAP_OPEN(openat##bits, a, b, c)                                                               \
    WRAP_OPEN(__open##bits##_2, AT_FDCWD, a, b)                                                    \
    WRAP_OPEN(__openat##bits##_2, a, b, c)                                                         \
    EXPORT FILE *fopen##bits(const char *path, const char *mode)                                   \
    {                                                                                              \
        bool may_be_stable = stable_is_on() && opens_flags_of_mode(mode) == O_RDONLY;              \
        return (may_be_stable ? fopen_stable : fopen_for_real)(REAL(fopen##bits), path, mode);     \
    }

WRAP_OPENS()
WRAP_OPENS(64)
