/* Whether the values of a key column are compared as numbers or as text. */
#ifndef SACACHE_TRACE_KEY_KIND_H
#define SACACHE_TRACE_KEY_KIND_H

#include "trace/layout.h"
#include "trace/sample.h"

/* Sets the kind of each of the layout's key columns. False, with the problem set, if in doubt. */
bool key_kind_choose(struct text_layout *layout, struct sample *sample,
                     const struct reader_options *options, struct message *warnings);

/* False with the rows' problem set. */
bool key_kind_read(const struct key_column *column, const struct rows *rows, uint64_t *key);

#endif
