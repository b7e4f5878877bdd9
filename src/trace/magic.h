/* Knows archives and other files that are no trace by their first bytes, so as to name them. */
#ifndef SACACHE_TRACE_MAGIC_H
#define SACACHE_TRACE_MAGIC_H

#include "trace/stream.h"

/* False, with the problem set, for a magic number that no trace has by chance. */
bool magic_rule_out_certain(struct stream *stream);

/* The same with those that a trace might begin with: for a file that fits no format. */
bool magic_rule_out_likely(struct stream *stream);

#endif
