/* What pages and pictures are made of. A picture is valid in a page, and as a .svg file too. */
#ifndef SACACHE_CLI_HTML_MARKUP_H
#define SACACHE_CLI_HTML_MARKUP_H

#include <stdio.h>

/* Writes any bytes as text that is valid in HTML and XML, between tags or in quotes. */
void html_escape(FILE *out, const char *text);

/* <tag>text</tag> and a newline. */
void html_element(FILE *out, const char *tag, const char *text);

enum {
    SVG_WIDTH = 860,
    SVG_TITLE_HEIGHT = 36
};

#define SVG_CENTRED "text-anchor=\"middle\""
#define SVG_RIGHT "text-anchor=\"end\""

/* Draws the title too. */
void svg_begin(FILE *out, int height, const char *title);
void svg_end(FILE *out);

/* `style` is attributes, and is not escaped. */
void svg_text(FILE *out, double x, double y, const char *style, const char *text);
void svg_line(FILE *out, double x1, double y1, double x2, double y2, const char *style);

#endif
