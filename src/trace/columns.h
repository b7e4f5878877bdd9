/* Chooses the column that holds the keys. */
#ifndef SACACHE_TRACE_COLUMNS_H
#define SACACHE_TRACE_COLUMNS_H

#include "trace/layout.h"
#include "trace/sample.h"

/* The value of --column if it is a name; NULL if it is a number, or was not given. */
const char *columns_name_given(const char *column);

/* Whether a heading is `wanted`, or, if that is NULL, one of the usual names for a key. */
bool columns_is_wanted(struct field heading, const char *wanted);

/* Whether it is what a spreadsheet puts before a row of sums. */
bool columns_is_total(struct field label);

/* Sets the layout's column. False, with the problem set, unless exactly one fits. */
bool columns_choose(struct layout *layout, struct sample *sample, const char *column,
                    struct message *problem);

#endif
