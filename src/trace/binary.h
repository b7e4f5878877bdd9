/* Reads the formats that are packed records with no header: oracle-general, vscsi, be32, be64. */
#ifndef SACACHE_TRACE_BINARY_H
#define SACACHE_TRACE_BINARY_H

#include "trace/reader_options.h"
#include "trace/stream.h"

struct binary {
    const struct record_layout *record;
    struct paging paging;
    struct key_run pages;
};

/* Whether each of the first records points forward to its next access, or nowhere. */
bool binary_is_oracle_general(struct stream *stream);

/* Whether each of the first records has one version, a SCSI command and whole sectors. */
bool binary_is_vscsi(struct stream *stream);

/* False with the stream's problem set. */
bool binary_start(struct binary *binary, struct stream *stream, enum reader_format format,
                  struct paging paging);

/* Returns less than `room` only at the end, or with the stream's problem set. */
size_t binary_read(struct binary *binary, struct stream *stream, uint64_t *keys, size_t room);

#endif
