/*
 * Opening and closing streams, but for fopen, which is in opens/.
 * These hold whether or not stdio's tables could be patched.
 */
#include "recording/recorder.h"
#include "recording/run_member.h"
#include "runtime/real.h"
#include "watch/descriptors.h"
#include "watch/events.h"
#include "watch/opens.h"
#include "watch/stdio_hooks.h"
#include "watch/wrap.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>

/* What follows the FILE of a popen in glibc. A wrong id would only cast doubt. */
struct piped_stream {
    FILE file; /* NOLINT(cert-fio38-c,misc-non-copyable-objects): it is never copied */
    const void *functions;
    pid_t child;
};

static const void *_Atomic piped_functions;

int opens_descriptor_of(FILE *stream)
{
    int saved_errno = errno;
    int fd = stream ? fileno_unlocked(stream) : -1;
    errno = saved_errno;
    return fd;
}

int opens_flags_of_mode(const char *mode)
{
    bool both = memchr(mode, '+', strcspn(mode, ",")) != NULL;
    if (mode[0] == 'r') {
        return both ? O_RDWR : O_RDONLY;
    }
    return (both ? O_RDWR : O_WRONLY) | O_CREAT | (mode[0] == 'w' ? O_TRUNC : O_APPEND);
}

/* With no path it opens the same file anew, by its name in /proc. */
static FILE *reopen(FILE *(*real)(const char *, const char *, FILE *), const char *path,
                    const char *mode, FILE *stream)
{
    int fd = opens_descriptor_of(stream);
    int flags = opens_flags_of_mode(mode);
    struct change change;
    open_files_restore_named(path ? path : "/dev/fd");
    opens_begin(&change, path ? AT_FDCWD : fd, path ? path : "", flags);
    struct closing closing = descriptor_begin_closing(fd);
    FILE *result = real(path, mode, stream);
    descriptors_end_closing(closing);
    opens_note(&change, opens_descriptor_of(result), AT_FDCWD, path, flags);
    return result;
}

#define WRAP_STREAM_OPENS(bits)                                                                    \
    EXPORT FILE *freopen##bits(const char *path, const char *mode, FILE *stream)                   \
    {                                                                                              \
        return reopen(REAL(freopen##bits), path, mode, stream);                                    \
    }                                                                                              \
    WRAP(tmpfile##bits, BEGIN_CHANGE,                                                              \
         opens_note(&change, opens_descriptor_of((FILE *)result), AT_FDCWD, NULL, O_RDWR))

WRAP_STREAM_OPENS()
WRAP_STREAM_OPENS(64)

/* It calls fopen from inside libc. */
WRAP(setmntent, struct change change; int flags = opens_flags_of_mode((const char *)b);
     opens_begin(&change, AT_FDCWD, (const char *)a, flags),
     opens_note(&change, opens_descriptor_of((FILE *)result), AT_FDCWD, (const char *)a, flags))

/* libc would find that a copy is open for writing too. */
WRAP(fdopen,
     open_file_is_copy((int)a) && opens_changes_file(opens_flags_of_mode((const char *)b))
         ? event_descriptor_needed((int)a)
         : (void)0,
     (void)0)

EXPORT FILE *popen(const char *command, const char *mode)
{
    event_forking();
    run_member_expect("sh");
    FILE *stream = REAL(popen)(command, mode);
    run_member_cease_to_expect(stream ? NULL : "sh");
    descriptor_created(opens_descriptor_of(stream), HINT_NOT_A_FILE);
    if (stream) {
        piped_functions = ((struct piped_stream *)stream)->functions;
        children_note_started();
        stdio_hook_pipe(stream);
    }
    return stream;
}

/* The two closers are one function in glibc: either reaps the child of a popen. */
static int close_stream(FILE *stream, int (*real)(FILE *))
{
    int fd = opens_descriptor_of(stream);
    const struct piped_stream *piped = (const struct piped_stream *)stream;
    bool reaps = piped_functions && stream && piped->functions == piped_functions;
    pid_t child = reaps ? piped->child : 0;
    if (stream == stderr) {
        recorder_before_stderr_closes();
    }
    struct closing closing = descriptor_begin_closing(fd);
    int result = real(stream);
    descriptors_end_closing(closing);
    if (reaps) {
        event_waited(child, false);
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
