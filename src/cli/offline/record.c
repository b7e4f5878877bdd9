#include "cli/offline/record.h"

#include "cli/display.h"
#include "cli/fail.h"

#include <csv.h>
#include <inttypes.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Returns whether the value is wanted. */
static bool begin_value(struct record *record, const char *name, bool on_new_line)
{
    bool json = record->style == RECORD_JSON;
    if (record->follows) {
        fputs(json && !on_new_line ? ", " : ",", stdout);
    }
    if (on_new_line) {
        printf("\n%*s", record->depth, "");
    }
    if (name && record->style != RECORD_CSV) {
        printf(json ? "\"%s\": " : "%s", name);
    }
    record->follows = true;
    return record->style != RECORD_CSV_HEADER;
}

static void open_bracket(struct record *record, const char *name, char bracket)
{
    begin_value(record, name, record->depth > 0);
    putchar(bracket);
    record->depth++;
    record->follows = false;
}

static void close_bracket(struct record *record, char bracket)
{
    putchar(bracket);
    record->follows = true;
    if (--record->depth == 0) {
        putchar('\n');
    }
}

void record_begin(struct record *record, const char *name)
{
    if (record->style == RECORD_JSON) {
        open_bracket(record, name, '{');
    } else {
        record->follows = false;
    }
}

void record_end(struct record *record)
{
    if (record->style == RECORD_JSON) {
        close_bracket(record, '}');
    } else {
        putchar('\n');
    }
}

void record_begin_list(struct record *record, const char *name)
{
    open_bracket(record, name, '[');
}

void record_end_list(struct record *record)
{
    close_bracket(record, ']');
}

void record_count(struct record *record, const char *name, uint64_t count)
{
    if (begin_value(record, name, false)) {
        printf("%" PRIu64, count);
    }
}

void record_real(struct record *record, const char *name, double value)
{
    if (!begin_value(record, name, false)) {
        return;
    }
    if (isfinite(value)) {
        printf("%.12g", value);
    } else if (record->style == RECORD_JSON) {
        fputs("null", stdout);
    }
}

void record_flag(struct record *record, const char *name, bool value)
{
    if (begin_value(record, name, false)) {
        fputs(value ? "true" : "false", stdout);
    }
}

static void write_json_text(const char *text)
{
    json_t *string = json_string(text);
    if (!string) {
        fail("out of memory");
    }
    json_dumpf(string, stdout, JSON_ENCODE_ANY);
    json_decref(string);
}

static void write_csv_text(const char *text)
{
    char first = text[strspn(text, " ")];
    char *cell = must_format("%s%s", first && strchr("=+-@.0123456789", first) ? "'" : "", text);
    if (strpbrk(cell, ",;\"' ")) {
        csv_fwrite(stdout, cell, strlen(cell));
    } else {
        fputs(cell, stdout);
    }
    free(cell);
}

void record_text(struct record *record, const char *name, const char *text)
{
    if (begin_value(record, name, false)) {
        char *clean = display_clean(text);
        (record->style == RECORD_JSON ? write_json_text : write_csv_text)(clean);
        free(clean);
    }
}

void record_seed(struct record *record, const char *name, uint64_t seed)
{
    if (begin_value(record, name, false)) {
        printf(record->style == RECORD_JSON ? "\"%" PRIu64 "\"" : "%" PRIu64, seed);
    }
}
