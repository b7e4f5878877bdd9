/* Reads the formats that are text: a key to a line, CSV, and ARC's runs of keys. */
#ifndef SACACHE_TRACE_LINES_H
#define SACACHE_TRACE_LINES_H

#include "trace/layout.h"

enum {
    LINES_RUN_MAX = 1 << 24 /* keys in one line of ARC */
};

struct lines {
    struct layout layout;
    struct rows rows;
    uint64_t run_key;
    uint64_t run_left;
};

/* False with the stream's problem set. The arguments are those of layout_survey. */
bool lines_start(struct lines *lines, struct stream *stream, const struct reader_options *options,
                 enum reader_format hint, struct message *note);

/* Returns less than `room` only at the end, or with the stream's problem set. */
size_t lines_read(struct lines *lines, uint64_t *keys, size_t room);

#endif
