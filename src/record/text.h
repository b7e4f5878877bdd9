/* Builds a string in a fixed buffer. It never allocates, so it may be used inside a host. */
#ifndef SACACHE_RECORD_TEXT_H
#define SACACHE_RECORD_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

struct text {
    char *bytes; /* always terminated */
    size_t capacity;
    size_t length;
    bool cut; /* something did not fit */
};

struct text text_over(char *bytes, size_t capacity);

#define TEXT_OVER(array) text_over(array, sizeof(array))

__attribute__((format(printf, 2, 3))) void text_add(struct text *text, const char *format, ...);
__attribute__((format(printf, 2, 0))) void text_add_list(struct text *text, const char *format,
                                                         va_list arguments);

/* Adds the user's own words in quotes, shortened and kept to one line. */
void text_add_quoted(struct text *text, const char *words, size_t length);

#endif
