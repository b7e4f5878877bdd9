/* What a block trace has beside its key: a size, their units, and a disk that the key lies on. */
#ifndef SACACHE_TRACE_BLOCK_COLUMNS_H
#define SACACHE_TRACE_BLOCK_COLUMNS_H

#include "trace/layout.h"
#include "trace/sample.h"

/*
 * Once the key columns are chosen, sets the layout's size column, paging and volume columns.
 * False, with the problem set, if in doubt.
 */
bool block_columns_choose(struct text_layout *layout, struct sample *sample,
                          const struct reader_options *options, struct message *warnings);

#endif
