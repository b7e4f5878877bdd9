/* Reads the requests of a trace, in any format, from front to back. */
#ifndef SACACHE_TRACE_READER_H
#define SACACHE_TRACE_READER_H

#include "trace/binary.h"
#include "trace/lines.h"
#include "trace/recording.h"

struct reader {
    enum reader_format format;
    struct message problem; /* once set, nothing more is read, and what was read is suspect */
    struct message warnings[WARNING_COUNT]; /* complete once the trace has ended */
    uint64_t requests;
    struct recording recording; /* all zeros unless the format is sacache */
    struct lines *lines;        /* NULL unless the format is a text */
    struct binary binary;       /* all zeros unless the format is packed records */
    struct stream *stream;
    bool ended;
};

/* Look at `problem` next, and close the reader in any case. The file stays the caller's. */
void reader_open(struct reader *reader, FILE *file, const struct reader_options *options);
void reader_close(struct reader *reader);

/* Returns less than `room` only at the end. Only a recording writes to `functions`. */
size_t reader_read(struct reader *reader, uint64_t *keys, uint16_t *functions, size_t room);

/* With the units that were settled on. All zeros unless requests are split into pages. */
struct paging reader_paging(const struct reader *reader);

/* How much of the file itself has been read. */
uint64_t reader_file_offset(const struct reader *reader);

const char *reader_format_name(enum reader_format format);

#endif
