/* Refills a stream's window from its file or its filter. */
#include "trace/stream.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static size_t read_file(struct stream *stream, char *bytes, size_t room)
{
    FILE *file = *(FILE **)stream->state;
    size_t size = fread(bytes, 1, room, file);
    if (ferror(file)) {
        message_set(stream->problem, "cannot read: %m");
        return 0;
    }
    return size;
}

static struct stream *create(const struct stream_filter *filter, struct message *problem)
{
    /* The window comes last, so that a sanitizer sees a read past it. */
    struct stream *stream = calloc(1, sizeof *stream + filter->state_size + STREAM_CAPACITY);
    if (!stream) {
        message_set(problem, "out of memory");
        return NULL;
    }
    *stream = (struct stream){.problem = problem, .filter = filter, .state = stream + 1};
    stream->next = stream->end = stream->window = (char *)stream->state + filter->state_size;
    return stream;
}

struct stream *stream_open(FILE *file, struct message *problem)
{
    static const struct stream_filter filter = {.produce = read_file, .state_size = sizeof(FILE *)};
    struct stream *stream = create(&filter, problem);
    if (stream) {
        *(FILE **)stream->state = file;
    }
    return stream;
}

bool stream_push(struct stream **top, const struct stream_filter *filter)
{
    struct stream *stream = create(filter, (*top)->problem);
    if (stream) {
        stream->below = *top;
        *top = stream;
    }
    return stream != NULL;
}

void stream_close(struct stream *stream)
{
    while (stream) {
        struct stream *below = stream->below;
        if (stream->filter->release) {
            stream->filter->release(stream->state);
        }

        free(stream);
        stream = below;
    }
}

void stream_refill(struct stream *stream)
{
    size_t size = (size_t)(stream->end - stream->next);
    stream->next = memmove(stream->window, stream->next, size);
    while (size < STREAM_CAPACITY && !stream->ended) {
        size_t added =
            stream->filter->produce(stream, stream->window + size, STREAM_CAPACITY - size);
        stream->ended = added == 0 || message_is_set(stream->problem);
        stream->produced += added;
        size += added;
    }
    stream->end = stream->window + size;
}

bool stream_starts_with(struct stream *stream, const char *bytes, size_t size)
{
    return stream_want(stream, size) >= size && memcmp(stream->next, bytes, size) == 0;
}

bool stream_fail(struct stream *stream, const char *cause)
{
    return message_set(stream->problem, "byte %" PRIu64 ": %s", stream_offset(stream), cause);
}
