/* Numbers and untrusted names, as a person reads them. */
#ifndef SACACHE_UTIL_DISPLAY_H
#define SACACHE_UTIL_DISPLAY_H

#include <stdint.h>

/* Returned by value, so `display_count(n).text` lasts to the end of its statement. */
struct figure {
    char text[32];
};

struct figure display_count(uint64_t count);                  /* 1,234,567 */
struct figure display_percent(uint64_t part, uint64_t whole); /* 99.2%; 0% or 100% only if exact */
struct figure display_bytes(uint64_t bytes);                  /* 1.5 MiB */
struct figure display_seconds(double seconds);                /* to two figures: 45 ms, 1.2 s */

/* A copy to free, with U+FFFD for each control character and each byte that is not UTF-8. */
char *display_clean(const char *text);

#endif
