/* Reads the formats that are packed records with no header: oracle-general, be32 and be64. */
#ifndef SACACHE_TRACE_BINARY_H
#define SACACHE_TRACE_BINARY_H

#include "trace/reader_options.h"
#include "trace/stream.h"

/* Whether each of the first records points forward to its next access, or nowhere. */
bool binary_is_oracle_general(struct stream *stream);

/* Returns less than `room` only at the end, or with the stream's problem set. */
size_t binary_read(struct stream *stream, enum reader_format format, uint64_t *keys, size_t room);

#endif
