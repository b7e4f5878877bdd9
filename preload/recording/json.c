/* Formats numbers and strings as JSON. */
#include "recording/json.h"

#include "record/utf8.h"
#include "runtime/signal_mask.h"

#include <stdbool.h>
#include <string.h>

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

/* For short pieces only. */
static void add(struct json *json, const void *bytes, size_t size)
{
    if (json->length + size > sizeof json->bytes) {
        json_end(json);
    }
    memcpy(json->bytes + json->length, bytes, size);
    json->length += size;
}

void json_raw(struct json *json, const char *text)
{
    add(json, text, strlen(text));
}

void json_number(struct json *json, const char *before, uint64_t number)
{
    char digits[20];
    size_t first = sizeof digits;
    do {
        digits[--first] = (char)('0' + number % 10);
    } while (number /= 10);
    json_raw(json, before);
    add(json, digits + first, sizeof digits - first);
}

static void add_ascii(struct json *json, unsigned char byte)
{
    static const char hex[] = "0123456789abcdef";
    if (byte < ' ' || byte == 0x7f) {
        add(json, (char[]){'\\', 'u', '0', '0', hex[byte >> 4], hex[byte & 15]}, 6);
        return;
    }
    if (byte == '"' || byte == '\\') {
        json_raw(json, "\\");
    }
    add(json, &byte, 1);
}

void json_string(struct json *json, const char *before, const char *any_bytes)
{
    json_raw(json, before);
    json_raw(json, "\"");
    for (const char *at = any_bytes; *at;) {
        uint32_t code;
        size_t length = utf8_decode(at, &code);
        if (length > 1) {
            add(json, at, length);
        } else if (length == 1) {
            add_ascii(json, (unsigned char)code);
        } else {
            json_raw(json, "\\ufffd");
        }
        at += length ? length : 1;
    }
    json_raw(json, "\"");
}
