/* Stream filters for gzip, xz and zstd. */
#include "trace/filters.h"

#define ZLIB_CONST

#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

/* The longest window that a file may ask for: that of `zstd --long=31`. */
#ifndef COMPRESSION_WINDOW_BITS
#define COMPRESSION_WINDOW_BITS 31
#endif

enum {
    LAYERS_MAX = 2
};

struct decompressor {
    const struct codec *codec;
    bool at_boundary; /* between two members, where the file may end */
    union {
        z_stream gzip;
        lzma_stream xz;
        ZSTD_DStream *zstd;
    };
};

struct space {
    char *bytes;
    size_t room;
};

struct codec {
    const char *name;
    bool (*start)(struct decompressor *self);
    /* Moves `in` and `out` on. Returns NULL, or what is wrong with the data. */
    const char *(*step)(struct decompressor *self, struct stream *in, struct space *out);
    void (*end)(struct decompressor *self);
};

static bool start_gzip(struct decompressor *self)
{
    return inflateInit2(&self->gzip, MAX_WBITS + 16) == Z_OK;
}

static const char *step_gzip(struct decompressor *self, struct stream *in, struct space *out)
{
    z_stream *gzip = &self->gzip;
    /* Tapes and some archivers pad with zeros, which gzip itself accepts. */
    if (self->at_boundary && (in->next == in->end || *in->next == '\0')) {
        in->next += in->next != in->end;
        return NULL;
    }
    gzip->next_in = (const Bytef *)in->next;
    gzip->avail_in = (uInt)(in->end - in->next);
    gzip->next_out = (Bytef *)out->bytes;
    gzip->avail_out = (uInt)out->room;
    int status = inflate(gzip, Z_NO_FLUSH);
    in->next = (const char *)gzip->next_in;
    *out = (struct space){(char *)gzip->next_out, gzip->avail_out};
    self->at_boundary = status == Z_STREAM_END;
    if (self->at_boundary) {
        status = inflateReset(gzip);
    }
    if (status == Z_OK || status == Z_BUF_ERROR) {
        return NULL;
    }
    return gzip->msg ? gzip->msg : zError(status);
}

static void end_gzip(struct decompressor *self)
{
    inflateEnd(&self->gzip);
}

static bool start_xz(struct decompressor *self)
{
    uint64_t limit = UINT64_C(1) << COMPRESSION_WINDOW_BITS;
    return lzma_stream_decoder(&self->xz, limit, LZMA_CONCATENATED) == LZMA_OK;
}

static const char *step_xz(struct decompressor *self, struct stream *in, struct space *out)
{
    lzma_stream *xz = &self->xz;
    if (self->at_boundary) {
        return NULL;
    }
    xz->next_in = (const uint8_t *)in->next;
    xz->avail_in = (size_t)(in->end - in->next);
    xz->next_out = (uint8_t *)out->bytes;
    xz->avail_out = out->room;
    lzma_ret status = lzma_code(xz, in->ended ? LZMA_FINISH : LZMA_RUN);
    in->next = (const char *)xz->next_in;
    *out = (struct space){(char *)xz->next_out, xz->avail_out};
    self->at_boundary = status == LZMA_STREAM_END;
    if (status == LZMA_OK || status == LZMA_STREAM_END || status == LZMA_BUF_ERROR) {
        return NULL;
    }
    return status == LZMA_MEM_ERROR || status == LZMA_MEMLIMIT_ERROR ? "it needs too much memory"
                                                                     : "it is corrupt";
}

static void end_xz(struct decompressor *self)
{
    lzma_end(&self->xz);
}

static bool start_zstd(struct decompressor *self)
{
    self->zstd = ZSTD_createDStream();
    return self->zstd && !ZSTD_isError(ZSTD_DCtx_setParameter(self->zstd, ZSTD_d_windowLogMax,
                                                              COMPRESSION_WINDOW_BITS));
}

static const char *step_zstd(struct decompressor *self, struct stream *in, struct space *out)
{
    if (self->at_boundary && in->next == in->end) {
        return NULL;
    }
    ZSTD_inBuffer from = {in->next, (size_t)(in->end - in->next), 0};
    ZSTD_outBuffer to = {out->bytes, out->room, 0};
    size_t status = ZSTD_decompressStream(self->zstd, &to, &from);
    in->next += from.pos;
    *out = (struct space){out->bytes + to.pos, out->room - to.pos};
    self->at_boundary = status == 0;
    return ZSTD_isError(status) ? ZSTD_getErrorName(status) : NULL;
}

static void end_zstd(struct decompressor *self)
{
    ZSTD_freeDStream(self->zstd);
}

static size_t produce(struct stream *stream, char *bytes, size_t room)
{
    struct decompressor *self = stream->state;
    struct stream *in = stream->below;
    struct space out = {bytes, room};
    while (out.room == room) {
        size_t available = stream_want(in, 1);
        const char *fault = self->codec->step(self, in, &out);
        if (fault) {
            return message_set(stream->problem, "cannot undo the %s compression: %s",
                               self->codec->name, fault);
        }
        if (available == 0 && out.room == room) {
            return self->at_boundary ? 0
                                     : message_set(stream->problem, "the %s data is cut short",
                                                   self->codec->name);
        }
    }
    return room - out.room;
}

static void release(void *state)
{
    struct decompressor *self = state;
    self->codec->end(self);
}

static const struct codec gzip = {"gzip", start_gzip, step_gzip, end_gzip};
static const struct codec xz = {"xz", start_xz, step_xz, end_xz};
static const struct codec zstd = {"zstd", start_zstd, step_zstd, end_zstd};

#define MAGIC(bytes) bytes, sizeof(bytes) - 1

static const struct {
    const char *magic;
    size_t size;
    const struct codec *codec;
} magics[] = {
    {MAGIC("\x1f\x8b\x08"), &gzip},
    {MAGIC("\xfd\x37zXZ\0"), &xz},
    {MAGIC("\x28\xb5\x2f\xfd"), &zstd},
    {MAGIC("\x50\x2a\x4d\x18"), &zstd}, /* a skippable frame, which pzstd puts first */
};

static bool push(struct stream **top, const struct codec *codec)
{
    static const struct stream_filter filter = {produce, release, sizeof(struct decompressor)};
    if (!stream_push(top, &filter)) {
        return false;
    }
    struct decompressor *self = (*top)->state;
    self->codec = codec;
    return codec->start(self) || message_set((*top)->problem, "out of memory");
}

static const struct codec *codec_of(struct stream *stream)
{
    for (size_t i = 0; i < sizeof magics / sizeof *magics; i++) {
        if (stream_starts_with(stream, magics[i].magic, magics[i].size)) {
            return magics[i].codec;
        }
    }
    return NULL;
}

/* A download may have been compressed once more on its way. */
bool compression_undo(struct stream **top)
{
    const struct codec *codec = NULL;
    for (int layer = 0; (codec = codec_of(*top)); layer++) {
        if (layer == LAYERS_MAX) {
            return message_set((*top)->problem, "is compressed more than %d times over",
                               LAYERS_MAX);
        }
        if (!push(top, codec)) {
            return false;
        }
    }
    return true;
}
