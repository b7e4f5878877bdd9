/* Escapes untrusted text, and writes it in elements of HTML and SVG. */
#include "cli/html/markup.h"

#include "util/display.h"

#include <stdlib.h>
#include <string.h>

void html_escape(FILE *out, const char *text)
{
    char *clean = display_clean(text);
    for (const char *at = clean; *at; at++) {
        if (strchr("<>&\"'", *at)) {
            fprintf(out, "&#%d;", *at);
        } else {
            fputc(*at, out);
        }
    }
    free(clean);
}

void html_element(FILE *out, const char *tag, const char *text)
{
    fprintf(out, "<%s>", tag);
    html_escape(out, text);
    fprintf(out, "</%s>\n", tag);
}

void svg_begin(FILE *out, int height, const char *title)
{
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"",
            SVG_WIDTH, height, SVG_WIDTH, height);
    html_escape(out, title);
    fputs("\" font-family=\"system-ui,sans-serif\" font-size=\"12\" fill=\"#1f2328\">\n"
          "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
          out);
    svg_text(out, 2, 20, "font-size=\"15\" font-weight=\"bold\"", title);
}

void svg_end(FILE *out)
{
    fputs("</svg>\n", out);
}

void svg_text(FILE *out, double x, double y, const char *style, const char *text)
{
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, style);
    html_escape(out, text);
    fputs("</text>\n", out);
}

void svg_line(FILE *out, double x1, double y1, double x2, double y2, const char *style)
{
    fprintf(out, "<path d=\"M%.1f %.1fL%.1f %.1f\" %s/>\n", x1, y1, x2, y2, style);
}
