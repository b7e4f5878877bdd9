/* A page's frame, style and elements. */
#include "cli/html/page.h"

#include "cli/html/markup.h"

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\""
    " content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
    "<style>\n"
    "body{font:15px/1.5 system-ui,sans-serif;color:#1f2328;background:#fff;"
    "max-width:860px;margin:24px auto;padding:0 16px;overflow-wrap:break-word}\n"
    "h1{font-size:24px;margin:0 0 8px}\n"
    "h2{font-size:18px;margin:28px 0 8px;border-bottom:1px solid #d8dee4}\n"
    "p{margin:8px 0}\n"
    "pre{background:#f6f8fa;padding:6px 12px;margin:8px 0;white-space:pre-wrap}\n"
    "svg{display:block;max-width:100%;height:auto;margin:12px 0}\n"
    ".table{overflow-x:auto;margin:12px 0}\n"
    "table{border-collapse:collapse;font-variant-numeric:tabular-nums}\n"
    "th,td{padding:3px 10px;text-align:left;border-bottom:1px solid #e6eaef}\n"
    "th{background:#f6f8fa}\n"
    ".number{text-align:right;white-space:nowrap}\n"
    ".figure{display:inline-block;margin:6px 6px 6px 0;padding:8px 16px;color:#59636e;"
    "border:1px solid #d8dee4;border-radius:6px}\n"
    ".figure b{display:block;font-size:22px;color:#1f2328}\n"
    "</style>\n";

void page_begin(FILE *out, const char *title)
{
    fputs(head, out);
    html_element(out, "title", title);
    fputs("</head>\n<body>\n", out);
    html_element(out, "h1", title);
}

void page_end(FILE *out)
{
    fputs("</body>\n</html>\n", out);
}

void page_figure(FILE *out, const char *value, const char *label)
{
    fputs("<div class=\"figure\">", out);
    html_element(out, "b", value);
    html_escape(out, label);
    fputs("</div>\n", out);
}

static void write_cell(FILE *out, const char *tag, const struct column *column, const char *text)
{
    fprintf(out, "<%s%s>", tag, column->numeric ? " class=\"number\"" : "");
    html_escape(out, text);
    fprintf(out, "</%s>", tag);
}

void page_table(FILE *out, const struct table *table)
{
    fputs("<div class=\"table\"><table>\n<tr>", out);
    for (size_t i = 0; i < table->column_count; i++) {
        write_cell(out, "th", &table->columns[i], table->columns[i].heading);
    }
    for (size_t i = 0, column = 0; i < table->cell_count; i++) {
        if (column == 0) {
            fputs("</tr>\n<tr>", out);
        }
        write_cell(out, "td", &table->columns[column], table->cells[i]);
        column = column + 1 < table->column_count ? column + 1 : 0;
    }
    fputs("</tr>\n</table></div>\n", out);
}
