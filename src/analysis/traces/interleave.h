/* The traces of a shared table's members, put back in the order in which the table saw them. */
#ifndef SACACHE_ANALYSIS_TRACES_INTERLEAVE_H
#define SACACHE_ANALYSIS_TRACES_INTERLEAVE_H

#include <stdio.h>

/* Writes them as one trace. Fails unless all are of one table. */
void interleave_traces(char *const *paths, size_t count, FILE *out);

#endif
