/* The steps by which layout.c finds a text's header, its key columns and their units. */
#ifndef SACACHE_TRACE_DETECTION_H
#define SACACHE_TRACE_DETECTION_H

#include "trace/layout.h"
#include "trace/sample.h"

/* Sets the layout's header or publisher, and preamble. False, with the problem set, if in doubt. */
bool header_find(struct text_layout *layout, struct sample *sample,
                 const struct reader_options *options, struct message *problem);

/* The last line before the first that begins with a digit, or 0. */
uint64_t header_end_of_words(struct sample *sample);

/* The value of --column if it has a name in it; NULL if it has only numbers, or was not given. */
const char *columns_name_given(const char *column);

/* Whether a heading is among the `wanted`, or else, if that is NULL, a usual name for a key. */
bool columns_is_wanted(struct field heading, const char *wanted);

/* The one column of that name or number, which `flag` gave. False with the problem set. */
bool columns_find(const struct text_layout *layout, struct sample *sample, struct field name,
                  const char *flag, size_t *column);

/* Sets the problem to the doubt, with a list of the columns. Always returns false. */
bool columns_ask(const struct text_layout *layout, struct sample *sample, const char *doubt,
                 const char *flag);

/* Sets the layout's key columns. False, with the problem set, if in doubt. */
bool columns_choose(struct text_layout *layout, struct sample *sample, const char *column);

/* Sets the kind of each of the layout's key columns. False, with the problem set, if in doubt. */
bool key_kind_choose(struct text_layout *layout, struct sample *sample,
                     const struct reader_options *options, struct message *warnings);

/* False with the rows' problem set. */
bool key_kind_read(const struct key_column *column, const struct rows *rows, uint64_t *key);

/*
 * Once the key columns are chosen, sets the layout's size column, paging and volume columns.
 * False, with the problem set, if in doubt.
 */
bool block_columns_choose(struct text_layout *layout, struct sample *sample,
                          const struct reader_options *options, struct message *warnings);

#endif
