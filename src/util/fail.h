/* How the command complains and gives up. Each message is one line on standard error. */
#ifndef SACACHE_UTIL_FAIL_H
#define SACACHE_UTIL_FAIL_H

#include <stdarg.h>
#include <stddef.h>

enum {
    EXIT_USAGE = 2
};

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

/* Names the subcommand whose --help a usage error points to. */
void fail_set_command(const char *name);

/* Formats may use %m for errno. */
PRINTF_LIKE(1) void warn_user(const char *format, ...);
PRINTF_LIKE(1) _Noreturn void fail(const char *format, ...);       /* status 1 */
PRINTF_LIKE(1) _Noreturn void fail_usage(const char *format, ...); /* status 2 */

/* These fail rather than return NULL. What lasts until the command ends is left to its exit. */
__attribute__((returns_nonnull)) void *must_allocate(size_t count, size_t size); /* zeroed */
__attribute__((returns_nonnull)) void *must_resize(void *memory, size_t count, size_t size);
PRINTF_LIKE(1) __attribute__((returns_nonnull)) char *must_format(const char *format, ...);
__attribute__((format(printf, 1, 0), returns_nonnull)) char *must_format_list(const char *format,
                                                                              va_list arguments);

/* In a function whose `...` follows `format`: the text, to free. */
#define MUST_FORMAT_REST(format)                                                                   \
    (__extension__({                                                                               \
        va_list rest_;                                                                             \
        va_start(rest_, format);                                                                   \
        char *text_ = must_format_list(format, rest_);                                             \
        va_end(rest_);                                                                             \
        text_;                                                                                     \
    }))

/* Appends to `*list`, which starts as NULL and is the caller's to free. */
PRINTF_LIKE(3) void list_append(char **list, const char *separator, const char *format, ...);

#endif
