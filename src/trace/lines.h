/* Reads the formats that are text: a key to a line, CSV, and ARC's runs of keys. */
#ifndef SACACHE_TRACE_LINES_H
#define SACACHE_TRACE_LINES_H

#include "trace/layout.h"

struct lines {
    struct text_layout layout;
    struct rows rows;
    struct key_run run;
    struct message *warnings;
    bool started; /* a request has been read */
    struct {
        uint64_t first_value;
        uint64_t line; /* where it first had another, or 0 */
    } volumes[VOLUME_COLUMNS_MAX];
};

/* False with the stream's problem set. The arguments are those of layout_detect. */
bool lines_start(struct lines *lines, struct stream *stream, const struct reader_options *options,
                 enum reader_format hint, struct message *warnings);

/* Returns less than `room` only at the end, or with the stream's problem set. */
size_t lines_read(struct lines *lines, uint64_t *keys, size_t room);

#endif
