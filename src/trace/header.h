/* Finds the title and the header above the requests of a text. */
#ifndef SACACHE_TRACE_HEADER_H
#define SACACHE_TRACE_HEADER_H

#include "trace/layout.h"
#include "trace/sample.h"

/* Sets the layout's header or publisher, and preamble. False, with the problem set, if in doubt. */
bool header_find(struct text_layout *layout, struct sample *sample,
                 const struct reader_options *options, struct message *problem);

/* The last line before the first that begins with a digit, or 0. */
uint64_t header_end_of_words(struct sample *sample);

#endif
