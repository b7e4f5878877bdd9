/* What the name of a column says about it. */
#ifndef SACACHE_TRACE_HEADINGS_H
#define SACACHE_TRACE_HEADINGS_H

#include "trace/sample.h"

/* A name may have several of these meanings. */
enum meaning {
    MEANS_KEY = 1 << 0,
    MEANS_NO_KEY = 1 << 1,
    MEANS_OFFSET = 1 << 2,   /* a place on a disk, in a file or in memory */
    MEANS_BYTES = 1 << 3,    /* an offset that usually counts bytes */
    MEANS_SECTORS = 1 << 4,  /* an offset or a size that usually counts sectors */
    MEANS_SIZE = 1 << 5,     /* of the request */
    MEANS_VOLUME = 1 << 6,   /* one key on two of these is two keys */
    MEANS_LOCATION = 1 << 7, /* the same, but only where the key is an offset */
    MEANS_TOTAL = 1 << 8,    /* what a spreadsheet puts before a row of sums */
};

/* "Obj_ID" and "# obj id" are both "objid". */
bool heading_is(struct field heading, struct field name);
bool heading_means(struct field heading, enum meaning meaning);

/* Copies the current row into the sample's headings. */
void headings_take(struct sample *sample);

/*
 * For a trace that is published with no header and has a known shape below the line `preamble`,
 * sets the sample's headings and returns whose shape it is. Otherwise NULL.
 */
const char *headings_supply(struct sample *sample, uint64_t preamble);

#endif
