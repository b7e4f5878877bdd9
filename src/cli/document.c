/* Headings, paragraphs and tables, as text or as HTML. */
#include "cli/document.h"

#include "cli/html/markup.h"
#include "cli/html/page.h"
#include "cli/wrap.h"

#include <stdlib.h>

enum {
    INDENT = 2
};

void document_heading(const struct document *document, const char *format, ...)
{
    char *text = MUST_FORMAT_REST(format);
    if (document->is_page) {
        html_element(document->out, "h2", text);
    } else {
        fprintf(document->out, "\n%s\n", text);
    }
    free(text);
}

void document_paragraph(const struct document *document, const char *format, ...)
{
    char *text = MUST_FORMAT_REST(format);
    if (document->is_page) {
        html_element(document->out, "p", text);
    } else {
        wrap_print(document->out, 0, INDENT, "%s", text);
    }
    free(text);
}

void document_code(const struct document *document, const char *line)
{
    if (document->is_page) {
        html_element(document->out, "pre", line);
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
