/*
 * Writes named values to standard output as they come, as JSON or as CSV. One description of a row
 * thus serves both, and millions of rows need no memory.
 */
#ifndef SACACHE_CLI_OFFLINE_EMITTER_H
#define SACACHE_CLI_OFFLINE_EMITTER_H

#include <stdbool.h>
#include <stdint.h>

enum emitter_style {
    EMIT_JSON,
    EMIT_CSV_HEADER, /* only the names */
    EMIT_CSV
};

/* Zero it and set the style. */
struct emitter {
    enum emitter_style style;
    bool follows; /* a value stands before this point */
    int depth;
};

/* An object, or a row of CSV. The name is NULL at the top and within a list. */
void emit_begin(struct emitter *emitter, const char *name);
void emit_end(struct emitter *emitter);

/* JSON only. */
void emit_begin_list(struct emitter *emitter, const char *name);
void emit_end_list(struct emitter *emitter);

void emit_count(struct emitter *emitter, const char *name, uint64_t count);
void emit_real(struct emitter *emitter, const char *name, double value); /* NaN is null */
void emit_flag(struct emitter *emitter, const char *name, bool value);

/* Any bytes. In CSV, a quote goes before what a spreadsheet would not take for text. */
void emit_text(struct emitter *emitter, const char *name, const char *text);

/* A string in JSON, where many readers would round a number this long. */
void emit_seed(struct emitter *emitter, const char *name, uint64_t seed);

#endif
