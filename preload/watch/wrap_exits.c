/* The ways out of a process that skip its exit handlers. */
#include "recording/recorder.h"
#include "recording/run_member.h"
#include "watch/wrap.h"

#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

WRAP(_exit, (mapped_files_finish(), recorder_finish()), (void)0)
WRAP(_Exit, (mapped_files_finish(), recorder_finish()), (void)0)

static void before_exec(const char *path)
{
    run_member_expect(path);
    event_executing();
    recorder_finish_for_exec();
}

/* One that returns has told of a program that is not there. */
static int after_exec(const char *path, int result)
{
    run_member_cease_to_expect(path);
    children_enrol();
    return WITH_BARRIER(result);
}

#define EXECUTES(name) WRAP(name, before_exec((char *)a), after_exec((char *)a, 0))
#define EXECUTES_FILE(name) WRAP(name, (event_forking(), before_exec(NULL)), after_exec(NULL, 0))

EXECUTES(execv)
EXECUTES(execvp)
EXECUTES(execve)
EXECUTES(execvpe)
EXECUTES_FILE(fexecve)
EXECUTES_FILE(execveat)

typedef char *const strings[];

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
    before_exec(path);
    return after_exec(path, exec(path, argv, envp));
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
