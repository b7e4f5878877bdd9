/* gzip, xz and zstd, told by their first bytes. */
#ifndef SACACHE_TRACE_COMPRESSION_H
#define SACACHE_TRACE_COMPRESSION_H

#include "trace/stream.h"

/* Pushes a filter if the stream is compressed. False, with the problem set, if it cannot. */
bool compression_undo(struct stream **top);

#endif
