/* Buffers the pieces of a JSON text, and escapes its strings. */
#include "recording/json.h"

#include "record/text.h"
#include "record/utf8.h"
#include "runtime/signal_mask.h"

#include <string.h>

enum {
    PIECE_MAX = 1024
};

void json_begin(struct json *json, int fd)
{
    json->fd = fd;
    json->error = 0;
    json->length = 0;
}

int json_end(struct json *json)
{
    if (!json->error) {
        json->error = write_without_signals(json->fd, json->bytes, json->length);
    }
    json->length = 0;
    return json->error;
}

/* With room for one piece. */
static struct text room_in(struct json *json)
{
    if (json->length + PIECE_MAX > sizeof json->bytes) {
        json_end(json);
    }
    return text_over(json->bytes + json->length, PIECE_MAX);
}

void json_add(struct json *json, const char *format, ...)
{
    struct text piece = room_in(json);
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&piece, format, arguments);
    va_end(arguments);
    json->length += piece.length;
}

void json_string(struct json *json, const char *before, const char *any_bytes)
{
    json_add(json, "%s\"", before);
    for (const char *at = any_bytes; *at;) {
        uint32_t code = 0;
        size_t length = utf8_decode(at, &code);
        if (!length || code < ' ' || code == 0x7f) {
            json_add(json, "\\u%04x", length ? code : 0xfffd);
        } else if (code == '"' || code == '\\') {
            json_add(json, "\\%c", *at);
        } else {
            memcpy(room_in(json).bytes, at, length);
            json->length += length;
        }
        at += length ? length : 1;
    }
    json_add(json, "\"");
}
