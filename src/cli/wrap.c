/* Breaks prose into lines that fit the terminal. */
#include "cli/wrap.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum {
    LINE_WIDTH = 80
};

static void print_words(FILE *out, int column, int indent, const char *text)
{
    bool line_is_empty = true;
    for (text += strspn(text, " "); *text; text += strspn(text, " ")) {
        int length = (int)strcspn(text, " ");
        if (!line_is_empty && column + 1 + length > LINE_WIDTH) {
            fputc('\n', out);
            column = 0;
        }
        int gap = column < indent ? indent - column : column > 0 && !line_is_empty;
        fprintf(out, "%*s%.*s", gap, "", length, text);
        column += gap + length;
        text += length;
        line_is_empty = false;
    }
    fputc('\n', out);
}

void wrap_print(FILE *out, int column, int indent, const char *format, ...)
{
    char *text = MUST_FORMAT_REST(format);
    print_words(out, column, indent, text);
    free(text);
}
