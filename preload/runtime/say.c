/* Writes one line to standard error, if that is still what it was. */
#include "runtime/say.h"

#include "record/text.h"
#include "runtime/file_status.h"
#include "runtime/real.h"
#include "runtime/signal_mask.h"

#include <errno.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

enum {
    LINE_LENGTH_MAX = 2048
};

static uint64_t original; /* the identity of standard error, or 0 if it has not been noted */

static uint64_t stderr_identity(void)
{
    struct stat status = {0};
    KERNEL(fstat, STDERR_FILENO, &status);
    return file_identity(status.st_dev, status.st_ino);
}

void say_remember_stderr(void)
{
    original = stderr_identity();
}

void say(const char *format, ...)
{
    if (original && stderr_identity() != original) {
        return;
    }
    int saved_errno = errno;
    char bytes[LINE_LENGTH_MAX];
    struct text line = TEXT_OVER(bytes);
    va_list arguments;
    va_start(arguments, format);
    text_add(&line, "sacache: ");
    text_add_list(&line, format, arguments);
    va_end(arguments);
    bytes[line.length] = '\n';

    uint64_t mask = signals_block();
    write_without_signals(STDERR_FILENO, bytes, line.length + 1);
    signals_restore(mask);
    errno = saved_errno;
}

/* Not strerror, which may translate, lock and allocate. glibc 2.32 put a function for the list. */
static const char *describe(int error)
{
    const char *(*function)(int) = REAL_AS(__typeof__(function), "strerrordesc_np");
    if (real_exists(function)) {
        return function(error);
    }
    return error >= 0 && error <= EHWPOISON ? REAL_AS(const char **, "sys_errlist")[error] : NULL;
}

void say_failure(const char *what, const char *path, int error)
{
    static atomic_flag said = ATOMIC_FLAG_INIT;
    if (!atomic_flag_test_and_set(&said)) {
        const char *cause = describe(error);
        say("%s%s%.500s: %s", what, *path ? " " : "", path, cause ? cause : "unknown error");
    }
}
