/* Opening and closing streams. These hold whether or not stdio's tables could be patched. */
#include "recording/recorder.h"
#include "runtime/real.h"
#include "watch/descriptors.h"
#include "watch/events.h"
#include "watch/opens.h"
#include "watch/stdio_hooks.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>

static atomic_bool has_piped;

static int descriptor_of(FILE *stream)
{
    int saved_errno = errno;
    int fd = stream ? fileno_unlocked(stream) : -1;
    errno = saved_errno;
    return fd;
}

static int flags_of(const char *mode)
{
    bool both = memchr(mode, '+', strcspn(mode, ",")) != NULL;
    if (mode[0] == 'r') {
        return both ? O_RDWR : O_RDONLY;
    }
    return (both ? O_RDWR : O_WRONLY) | O_CREAT | (mode[0] == 'w' ? O_TRUNC : O_APPEND);
}

static FILE *note_stream(FILE *stream, const char *path, const char *mode)
{
    opens_note(descriptor_of(stream), AT_FDCWD, path, flags_of(mode));
    return stream;
}

#define WRAP_STREAM_OPENS(bits)                                                                    \
    EXPORT FILE *fopen##bits(const char *path, const char *mode)                                   \
    {                                                                                              \
        return note_stream(REAL(fopen##bits)(path, mode), path, mode);                             \
    }                                                                                              \
    EXPORT FILE *freopen##bits(const char *path, const char *mode, FILE *stream)                   \
    {                                                                                              \
        struct closing closing = descriptor_begin_closing(descriptor_of(stream));                  \
        FILE *result = REAL(freopen##bits)(path, mode, stream);                                    \
        descriptors_end_closing(closing);                                                          \
        return note_stream(result, path, mode);                                                    \
    }                                                                                              \
    EXPORT FILE *tmpfile##bits(void)                                                               \
    {                                                                                              \
        return note_stream(REAL(tmpfile##bits)(), NULL, "r+");                                     \
    }

WRAP_STREAM_OPENS()
WRAP_STREAM_OPENS(64)

EXPORT FILE *popen(const char *command, const char *mode)
{
    FILE *stream = REAL(popen)(command, mode);
    descriptor_created(descriptor_of(stream), HINT_NOT_A_FILE);
    has_piped = true;
    if (stream) {
        stdio_hook_pipe(stream);
    }
    return stream;
}

/* The two closers are one function in glibc: either reaps the child of a popen. */
static int close_stream(FILE *stream, int (*real)(FILE *))
{
    int fd = descriptor_of(stream);
    struct descriptor *descriptor = has_piped ? descriptor_at(fd) : NULL;
    bool may_reap = descriptor && !(descriptor_state(descriptor) & HINT_PLAIN_READS);
    if (stream == stderr) {
        recorder_before_stderr_closes();
    }
    struct closing closing = descriptor_begin_closing(fd);
    int result = real(stream);
    descriptors_end_closing(closing);
    if (may_reap) {
        event_synchronized();
    }
    return result;
}

EXPORT int fclose(FILE *stream)
{
    return close_stream(stream, REAL(fclose));
}

EXPORT int pclose(FILE *stream)
{
    return close_stream(stream, REAL(pclose));
}
