/* The syntax and the escaping of JSON and CSV. */
#include "cli/offline/emitter.h"

#include "util/display.h"
#include "util/fail.h"

#include <csv.h>
#include <inttypes.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Returns whether the value is wanted. */
static bool begin_value(struct emitter *emitter, const char *name, bool on_new_line)
{
    bool json = emitter->style == EMIT_JSON;
    if (emitter->follows) {
        fputs(json && !on_new_line ? ", " : ",", stdout);
    }
    if (on_new_line) {
        printf("\n%*s", emitter->depth, "");
    }
    if (name && emitter->style != EMIT_CSV) {
        printf(json ? "\"%s\": " : "%s", name);
    }
    emitter->follows = true;
    return emitter->style != EMIT_CSV_HEADER;
}

static void open_bracket(struct emitter *emitter, const char *name, char bracket)
{
    begin_value(emitter, name, emitter->depth > 0);
    putchar(bracket);
    emitter->depth++;
    emitter->follows = false;
}

static void close_bracket(struct emitter *emitter, char bracket)
{
    putchar(bracket);
    emitter->follows = true;
    if (--emitter->depth == 0) {
        putchar('\n');
    }
}

void emit_begin(struct emitter *emitter, const char *name)
{
    if (emitter->style == EMIT_JSON) {
        open_bracket(emitter, name, '{');
    } else {
        emitter->follows = false;
    }
}

void emit_end(struct emitter *emitter)
{
    if (emitter->style == EMIT_JSON) {
        close_bracket(emitter, '}');
    } else {
        putchar('\n');
    }
}

void emit_begin_list(struct emitter *emitter, const char *name)
{
    open_bracket(emitter, name, '[');
}

void emit_end_list(struct emitter *emitter)
{
    close_bracket(emitter, ']');
}

void emit_count(struct emitter *emitter, const char *name, uint64_t count)
{
    if (begin_value(emitter, name, false)) {
        printf("%" PRIu64, count);
    }
}

void emit_real(struct emitter *emitter, const char *name, double value)
{
    if (!begin_value(emitter, name, false)) {
        return;
    }
    if (isfinite(value)) {
        printf("%.12g", value);
    } else if (emitter->style == EMIT_JSON) {
        fputs("null", stdout);
    }
}

void emit_flag(struct emitter *emitter, const char *name, bool value)
{
    if (begin_value(emitter, name, false)) {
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

void emit_text(struct emitter *emitter, const char *name, const char *text)
{
    if (begin_value(emitter, name, false)) {
        char *clean = display_clean(text);
        (emitter->style == EMIT_JSON ? write_json_text : write_csv_text)(clean);
        free(clean);
    }
}

void emit_seed(struct emitter *emitter, const char *name, uint64_t seed)
{
    if (begin_value(emitter, name, false)) {
        printf(emitter->style == EMIT_JSON ? "\"%" PRIu64 "\"" : "%" PRIu64, seed);
    }
}
