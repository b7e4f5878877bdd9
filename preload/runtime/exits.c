/* The ways out of a process that skip its exit handlers. */
#include "runtime/real.h"
#include "runtime/records.h"

#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

EXPORT void _exit(int status)
{
    records_finish();
    REAL(_exit)(status);
    __builtin_unreachable();
}

EXPORT void _Exit(int status)
{
    records_finish();
    REAL(_Exit)(status);
    __builtin_unreachable();
}

#define WRAP_EXEC(name, parameters, arguments)                                                     \
    EXPORT int name parameters                                                                     \
    {                                                                                              \
        records_finish_for_exec();                                                                 \
        return CALL_REAL(name, arguments);                                                         \
    }

typedef char *const strings[];

WRAP_EXEC(execv, (const char *path, strings argv), (path, argv))
WRAP_EXEC(execvp, (const char *file, strings argv), (file, argv))
WRAP_EXEC(execve, (const char *path, strings argv, strings envp), (path, argv, envp))
WRAP_EXEC(execvpe, (const char *file, strings argv, strings envp), (file, argv, envp))
WRAP_EXEC(fexecve, (int fd, strings argv, strings envp), (fd, argv, envp))
WRAP_EXEC(execveat, (int folder, const char *path, strings argv, strings envp, int flags),
          (folder, path, argv, envp, flags))

static size_t count_arguments(const char *first, va_list rest)
{
    va_list copy;
    va_copy(copy, rest);
    size_t count = 0;
    for (const char *each = first; each || count == 0; each = va_arg(copy, const char *)) {
        count++;
    }
    va_end(copy);
    return count;
}

/* A list of arguments cannot be passed on, so it becomes a vector, on the stack as in libc. */
static int exec_list(int (*exec)(const char *, strings, strings), const char *path,
                     const char *first, va_list rest, bool has_environment)
{
    size_t count = count_arguments(first, rest);
    char *argv[count + 1];
    argv[0] = (char *)first;
    for (size_t i = 1; i <= count; i++) {
        argv[i] = va_arg(rest, char *);
    }
    char **envp = has_environment ? va_arg(rest, char **) : environ;
    records_finish_for_exec();
    return exec(path, argv, envp);
}

#define WRAP_EXEC_LIST(name, vector_form, has_environment)                                         \
    EXPORT int name(const char *path, const char *first, ...)                                      \
    {                                                                                              \
        va_list rest;                                                                              \
        va_start(rest, first);                                                                     \
        int result = exec_list(REAL(vector_form), path, first, rest, has_environment);             \
        va_end(rest);                                                                              \
        return result;                                                                             \
    }

WRAP_EXEC_LIST(execl, execve, false)
WRAP_EXEC_LIST(execle, execve, true)
WRAP_EXEC_LIST(execlp, execvpe, false)
