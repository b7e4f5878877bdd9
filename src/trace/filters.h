/* What a stream's first bytes tell: a compression, an encoding, or that it is no trace. */
#ifndef SACACHE_TRACE_FILTERS_H
#define SACACHE_TRACE_FILTERS_H

#include "trace/stream.h"

/* Pushes a filter for gzip, xz or zstd. False, with the problem set, if it cannot. */
bool compression_undo(struct stream **top);

/* UTF-16 and UTF-32 count as text, and are turned into UTF-8. */
bool encoding_is_text(struct stream *stream);

/* Pushes a filter if the text needs one. False, with the problem set, if it cannot. */
bool encoding_undo(struct stream **top);

/* False, with the problem set, for a magic number that no trace has by chance. */
bool magic_rule_out_certain(struct stream *stream);

/* The same with those that a trace might begin with: for a file that fits no format. */
bool magic_rule_out_likely(struct stream *stream);

#endif
