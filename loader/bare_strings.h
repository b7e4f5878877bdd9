/* The few string functions that a module without a libc needs. */
#ifndef SACACHE_LOADER_BARE_STRINGS_H
#define SACACHE_LOADER_BARE_STRINGS_H

#include <stdbool.h>
#include <stddef.h>

static inline size_t string_length(const char *text)
{
    size_t length = 0;
    while (text[length]) {
        length++;
    }
    return length;
}

static inline const char *string_find(const char *text, char wanted)
{
    while (*text && *text != wanted) {
        text++;
    }
    return *text ? text : NULL;
}

/* What follows the prefix, or NULL if the text does not begin with it. */
static inline const char *string_after(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++) {
        if (*text != *prefix) {
            return NULL;
        }
    }
    return text;
}

static inline bool string_equals(const char *text, const char *other)
{
    const char *rest = string_after(text, other);
    return rest && !*rest;
}

static inline bool string_ends_with(const char *text, const char *suffix)
{
    size_t length = string_length(text);
    size_t wanted = string_length(suffix);
    return length >= wanted && string_equals(text + length - wanted, suffix);
}

static inline void string_copy(char *to, const char *from)
{
    while ((*to++ = *from++)) {
    }
}

#endif
