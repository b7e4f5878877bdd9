/*
 * Directory streams in stable folders. Each is a real DIR, with a listing beside it that is being
 * replayed or recorded. On a hit its descriptor is an empty copy, until dirfd asks for the real
 * one.
 */
#ifndef SACACHE_OPENS_STREAMS_H
#define SACACHE_OPENS_STREAMS_H

#include <dirent.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

struct stream;

extern _Atomic(void *) streams_table;

struct stream *streams_search(DIR *directory);

/* NULL for a DIR that is libc's alone. */
static inline struct stream *stream_of(DIR *directory)
{
    bool any = atomic_load_explicit(&streams_table, memory_order_relaxed) != NULL;
    return __builtin_expect(any, false) ? streams_search(directory) : NULL;
}

/* These do all that libc's would. A relative path starts at `folder`. */
DIR *streams_open(int folder, const char *path);
DIR *streams_open_descriptor(int fd);
struct dirent64 *stream_read(struct stream *stream);
long stream_tell(struct stream *stream);
void stream_seek(struct stream *stream, long position);
void stream_rewind(struct stream *stream);

/* Before the real closedir. */
void stream_free(struct stream *stream);

#endif
