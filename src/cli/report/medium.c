#include "cli/report/medium.h"

#include "cli/html/page.h"
#include "cli/wrap.h"

#include <stdlib.h>

enum {
    INDENT = 2
};

void medium_heading(const struct medium *medium, const char *text)
{
    if (medium->is_page) {
        page_heading(medium->out, text);
    } else {
        fprintf(medium->out, "\n%s\n", text);
    }
}

void medium_paragraph(const struct medium *medium, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = must_format_list(format, arguments);
    va_end(arguments);
    if (medium->is_page) {
        page_paragraph(medium->out, "%s", text);
    } else {
        wrap_print(medium->out, 0, INDENT, "%s", text);
    }
    free(text);
}

void medium_code(const struct medium *medium, const char *line)
{
    if (medium->is_page) {
        page_code(medium->out, line);
    } else {
        fprintf(medium->out, "%*s%s\n", 3 * INDENT, "", line);
    }
}

void medium_table(const struct medium *medium, struct table *table)
{
    if (medium->is_page) {
        page_table(medium->out, table);
    } else {
        table_print(table, medium->out, INDENT);
    }
    table_release(table);
}
