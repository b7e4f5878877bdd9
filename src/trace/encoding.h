/* Tells text from binary data, and turns UTF-16 and UTF-32 into UTF-8. */
#ifndef SACACHE_TRACE_ENCODING_H
#define SACACHE_TRACE_ENCODING_H

#include "trace/stream.h"

bool encoding_is_text(struct stream *stream);

/* Pushes a filter if the text needs one. False, with the problem set, if it cannot. */
bool encoding_undo(struct stream **top);

#endif
