/* In place of <ctype.h>, since a host's locale must not change what a text means. */
#ifndef SACACHE_RECORD_ASCII_H
#define SACACHE_RECORD_ASCII_H

#include <stdbool.h>

static inline bool ascii_is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static inline char ascii_lower(char byte)
{
    return (char)(byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte);
}

/* -1 for any other character. */
static inline int ascii_hexadecimal_digit(char byte)
{
    int letter = (byte | 0x20) - 'a';
    return ascii_is_digit(byte) ? byte - '0' : letter >= 0 && letter < 6 ? 10 + letter : -1;
}

#endif
