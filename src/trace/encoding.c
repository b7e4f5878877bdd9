/* Tells text from binary, and turns UTF-16 and UTF-32 into UTF-8. */
#include "trace/filters.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <string.h>

enum {
    PROBE_SIZE = 256,
    CHARACTER_MAX = 4 /* bytes, in any of these encodings */
};

static const struct encoding {
    const char *name;
    const char *mark;
    size_t unit;     /* bytes in a code unit, and so in the byte-order mark */
    size_t low_byte; /* where an ASCII character stands in its unit */
} encodings[] = {
    {"UTF-32LE", "\xff\xfe\0\0", 4, 0},
    {"UTF-32BE", "\0\0\xfe\xff", 4, 3},
    {"UTF-16LE", "\xff\xfe", 2, 0},
    {"UTF-16BE", "\xfe\xff", 2, 1},
};

struct decoder {
    const struct encoding *encoding; /* NULL until `converter` is open */
    iconv_t converter;
    char pending[2 * CHARACTER_MAX]; /* for when the room left is less than a character */
    size_t pending_size;
};

static bool is_text_byte(unsigned char byte)
{
    return byte >= ' ' || (byte >= '\t' && byte <= '\r') || byte == '\x1a' || byte == '\033';
}

static size_t probe_size(struct stream *stream)
{
    size_t size = stream_want(stream, PROBE_SIZE);
    return size < PROBE_SIZE ? size : PROBE_SIZE;
}

/* UTF-16 with no mark: ASCII, with a zero beside each character. */
static bool is_wide_ascii(struct stream *stream, const struct encoding *encoding)
{
    size_t size = probe_size(stream);
    for (size_t i = 0; i < size; i++) {
        unsigned char byte = (unsigned char)stream->next[i];
        if (i % 2 == encoding->low_byte ? byte > '~' || !is_text_byte(byte) : byte != 0) {
            return false;
        }
    }
    return encoding->unit == 2 && size >= 4;
}

static const struct encoding *wide_encoding(struct stream *stream)
{
    for (size_t i = 0; i < sizeof encodings / sizeof *encodings; i++) {
        if (stream_starts_with(stream, encodings[i].mark, encodings[i].unit) ||
            is_wide_ascii(stream, &encodings[i])) {
            return &encodings[i];
        }
    }
    return NULL;
}

/* A stray control character leaves it a text, where the fault can be given its line. */
bool encoding_is_text(struct stream *stream)
{
    size_t size = probe_size(stream);
    size_t strays = 0;
    for (size_t i = 0; i < size; i++) {
        strays += !is_text_byte((unsigned char)stream->next[i]);
    }
    return strays <= size / 64 || wide_encoding(stream);
}

/* `room` holds a character at least. */
static size_t convert(struct stream *stream, char *bytes, size_t room)
{
    struct decoder *self = stream->state;
    struct stream *in = stream->below;
    size_t available = stream_want(in, CHARACTER_MAX);
    char *from = (char *)in->next;
    char *to = bytes;
    iconv(self->converter, &from, &available, &to, &room);
    in->next = from;
    if (to == bytes && available > 0) {
        message_set(stream->problem, "byte %" PRIu64 ": %s %s", stream_offset(in),
                    errno == EINVAL ? "ends in the middle of a character of" : "is not valid",
                    self->encoding->name);
    }
    return (size_t)(to - bytes);
}

static size_t produce(struct stream *stream, char *bytes, size_t room)
{
    struct decoder *self = stream->state;
    if (self->pending_size == 0) {
        if (room >= CHARACTER_MAX) {
            return convert(stream, bytes, room);
        }
        self->pending_size = convert(stream, self->pending, sizeof self->pending);
    }
    size_t size = self->pending_size < room ? self->pending_size : room;
    memcpy(bytes, self->pending, size);
    self->pending_size -= size;
    memmove(self->pending, self->pending + size, self->pending_size);
    return size;
}

static void release(void *state)
{
    struct decoder *self = state;
    if (self->encoding) {
        iconv_close(self->converter);
    }
}

bool encoding_undo(struct stream **top)
{
    static const struct stream_filter filter = {produce, release, sizeof(struct decoder)};
    const struct encoding *encoding = wide_encoding(*top);
    if (!encoding || !stream_push(top, &filter)) {
        return !encoding;
    }
    struct decoder *self = (*top)->state;
    self->converter = iconv_open("UTF-8", encoding->name);
    if (self->converter == (iconv_t)-1) {
        return message_set((*top)->problem, "cannot convert from %s: %m", encoding->name);
    }
    self->encoding = encoding;
    return true;
}
