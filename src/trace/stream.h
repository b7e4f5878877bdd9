/* A window on a run of bytes. Streams stack: a file, then decompression, then decoding. */
#ifndef SACACHE_TRACE_STREAM_H
#define SACACHE_TRACE_STREAM_H

#include "trace/message.h"

#include <stdint.h>
#include <stdio.h>

/* The fuzzer sets a small one, so that short inputs cross the window's edge. */
#ifndef STREAM_CAPACITY
#define STREAM_CAPACITY (256 * 1024)
#endif

struct stream;

struct stream_filter {
    /* Returns 0 only at the end, or with a problem set. */
    size_t (*produce)(struct stream *stream, char *bytes, size_t room);
    void (*release)(void *state); /* may be NULL */
    size_t state_size;
};

struct stream {
    const char *next; /* the reader moves this, up to `end` */
    const char *end;
    bool ended; /* nothing follows `end` */
    uint64_t produced;
    struct message *problem;
    struct stream *below;
    const struct stream_filter *filter;
    void *state; /* the filter's; it starts as zeros */
    char *window;
};

/* The file stays the caller's. NULL, with the problem set, if out of memory. */
struct stream *stream_open(FILE *file, struct message *problem);

/* Puts a filter on top of `*top`. False, with the problem set, if out of memory. */
bool stream_push(struct stream **top, const struct stream_filter *filter);

/* Closes those below too. Accepts NULL. */
void stream_close(struct stream *stream);

void stream_refill(struct stream *stream);

/* Returns the bytes in the window: at least `size`, up to the capacity, unless the stream ends. */
static inline size_t stream_want(struct stream *stream, size_t size)
{
    if ((size_t)(stream->end - stream->next) < size && !stream->ended) {
        stream_refill(stream);
    }
    return (size_t)(stream->end - stream->next);
}

static inline uint64_t stream_offset(const struct stream *stream)
{
    return stream->produced - (uint64_t)(stream->end - stream->next);
}

bool stream_starts_with(struct stream *stream, const char *bytes, size_t size);

/* Sets the problem, with the offset. Always returns false. */
bool stream_fail(struct stream *stream, const char *cause);

#endif
