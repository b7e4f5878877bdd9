/* Headings, paragraphs and tables, as text or as HTML. */
#include "cli/document.h"

#include "cli/html/page.h"
#include "cli/wrap.h"

#include <stdlib.h>

enum {
    INDENT = 2
};

void document_heading(const struct document *document, const char *text)
{
    if (document->is_page) {
        page_heading(document->out, text);
    } else {
        fprintf(document->out, "\n%s\n", text);
    }
}

void document_paragraph(const struct document *document, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = must_format_list(format, arguments);
    va_end(arguments);
    if (document->is_page) {
        page_paragraph(document->out, "%s", text);
    } else {
        wrap_print(document->out, 0, INDENT, "%s", text);
    }
    free(text);
}

void document_code(const struct document *document, const char *line)
{
    if (document->is_page) {
        page_code(document->out, line);
    } else {
        fprintf(document->out, "%*s%s\n", 3 * INDENT, "", line);
    }
}

void document_table(const struct document *document, struct table *table)
{
    if (document->is_page) {
        page_table(document->out, table);
    } else {
        table_print(table, document->out, INDENT);
    }
    table_release(table);
}
