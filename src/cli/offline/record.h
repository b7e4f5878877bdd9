/*
 * Writes named values to standard output as they come, as JSON or as CSV. One description of a row
 * thus serves both, and millions of rows need no memory.
 */
#ifndef SACACHE_CLI_OFFLINE_RECORD_H
#define SACACHE_CLI_OFFLINE_RECORD_H

#include <stdbool.h>
#include <stdint.h>

enum record_style {
    RECORD_JSON,
    RECORD_CSV_HEADER, /* only the names */
    RECORD_CSV
};

/* Zero it and set the style. */
struct record {
    enum record_style style;
    bool follows; /* a value stands before this point */
    int depth;
};

/* An object, or a row of CSV. The name is NULL at the top and within a list. */
void record_begin(struct record *record, const char *name);
void record_end(struct record *record);

/* JSON only. */
void record_begin_list(struct record *record, const char *name);
void record_end_list(struct record *record);

void record_count(struct record *record, const char *name, uint64_t count);
void record_real(struct record *record, const char *name, double value); /* NaN is null */
void record_flag(struct record *record, const char *name, bool value);

/* Any bytes. In CSV, a quote goes before what a spreadsheet would not take for text. */
void record_text(struct record *record, const char *name, const char *text);

/* A string in JSON, where many readers would round a number this long. */
void record_seed(struct record *record, const char *name, uint64_t seed);

#endif
