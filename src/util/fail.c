/* Error messages, and allocation that ends the command if it fails. */
#include "util/fail.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

static const char *command_name;

void fail_set_command(const char *name)
{
    command_name = name;
}

__attribute__((format(printf, 1, 0))) static void say(const char *format, va_list arguments)
{
    int cause = errno;
    fputs("sacache: ", stderr);
    errno = cause;
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

void warn_user(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
}

void fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

void fail_usage(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try 'sacache %s%s--help'.\n", command_name ? command_name : "",
            command_name ? " " : "");
    exit(EXIT_USAGE);
}

static void *must_exist(void *memory)
{
    if (!memory) {
        fail("out of memory");
    }
    return memory;
}

void *must_allocate(size_t count, size_t size)
{
    return must_exist(calloc(count ? count : 1, size));
}

void *must_resize(void *memory, size_t count, size_t size)
{
    return must_exist(reallocarray(memory, count ? count : 1, size));
}

char *must_format_list(const char *format, va_list arguments)
{
    char *result = NULL;
    return must_exist(vasprintf(&result, format, arguments) < 0 ? NULL : result);
}

char *must_format(const char *format, ...)
{
    return MUST_FORMAT_REST(format);
}

void list_append(char **list, const char *separator, const char *format, ...)
{
    char *item = MUST_FORMAT_REST(format);
    char *longer = must_format("%s%s%s", *list ? *list : "", *list ? separator : "", item);
    free(item);
    free(*list);
    *list = longer;
}
