#include "runtime/json.h"

#include "runtime/quiet.h"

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
        json->error = quiet_write(json->fd, json->bytes, json->length);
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

/* The length of the valid UTF-8 sequence of several bytes that starts here, or 0. */
static size_t sequence_length(const unsigned char *bytes)
{
    static const uint32_t least[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    size_t length = (size_t)__builtin_clz(~((uint32_t)bytes[0] << 24));
    if (length < 2 || length > 4) {
        return 0;
    }
    uint32_t code = bytes[0] & 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= least[length] && code <= 0x10ffff && !surrogate ? length : 0;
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
    for (const unsigned char *at = (const unsigned char *)any_bytes; *at;) {
        size_t length = sequence_length(at);
        if (length) {
            add(json, at, length);
        } else if (*at < 0x80) {
            add_ascii(json, *at);
        } else {
            json_raw(json, "\\ufffd");
        }
        at += length ? length : 1;
    }
    json_raw(json, "\"");
}
