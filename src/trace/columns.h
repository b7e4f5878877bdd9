/* Chooses the columns that hold the keys, and finds those that the user names. */
#ifndef SACACHE_TRACE_COLUMNS_H
#define SACACHE_TRACE_COLUMNS_H

#include "trace/layout.h"
#include "trace/sample.h"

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

#endif
