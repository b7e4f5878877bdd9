/* Reads what SACACHE_TRACE wrote (record/trace_format.h). */
#ifndef SACACHE_TRACE_RECORDING_H
#define SACACHE_TRACE_RECORDING_H

#include "cache/sacache.h"
#include "record/trace_format.h"
#include "trace/stream.h"

/* All zeros to begin with. */
struct recording {
    struct sacache_config settings; /* of the run; `entry_size` is its block */
    enum sacache_policy policy;
    bool forked;
    bool adapted;
    char **names; /* of functions, by number; NULL where a number is unused */
    size_t name_count;
    struct trace_header header; /* as it was read */
    uint64_t share;             /* the shared table's id, or 0 */
    uint64_t sequence;          /* of the next request, among all that table's */
    uint64_t skipped;           /* of those, that others made since its first */
    bool whole;                 /* the last record read was an end mark */
};

bool recording_is_one(struct stream *stream);

/* Reads the header. False with the stream's problem set. */
bool recording_start(struct recording *recording, struct stream *stream);

/* Returns less than `room` only at the end, or with the stream's problem set. */
size_t recording_read(struct recording *recording, struct stream *stream, uint64_t *keys,
                      uint16_t *functions, size_t room);

void recording_release(struct recording *recording);

#endif
