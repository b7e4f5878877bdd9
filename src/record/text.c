/* Formats and quotes into a fixed buffer, cutting what does not fit. */
#include "record/text.h"

#include <stdio.h>

enum {
    QUOTED_LENGTH_MAX = 80
};

struct text text_over(char *bytes, size_t capacity)
{
    bytes[0] = '\0';
    return (struct text){.bytes = bytes, .capacity = capacity};
}

void text_add_list(struct text *text, const char *format, va_list arguments)
{
    size_t room = text->capacity - text->length;
    int wanted = vsnprintf(text->bytes + text->length, room, format, arguments);
    if (wanted < 0 || (size_t)wanted >= room) {
        text->cut = true;
        text->length += wanted < 0 ? 0 : room - 1;
        text->bytes[text->length] = '\0';
        return;
    }
    text->length += (size_t)wanted;
}

void text_add(struct text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_add_list(text, format, arguments);
    va_end(arguments);
}

void text_add_quoted(struct text *text, const char *words, size_t length)
{
    text_add(text, "'");
    for (size_t i = 0; i < length && i < QUOTED_LENGTH_MAX; i++) {
        unsigned char byte = (unsigned char)words[i];
        text_add(text, byte < ' ' || byte == 0x7f ? "\\x%02x" : "%c", byte);
    }
    text_add(text, length > QUOTED_LENGTH_MAX ? "...'" : "'");
}
