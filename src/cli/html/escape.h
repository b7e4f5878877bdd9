/* Text that cannot become markup. */
#ifndef SACACHE_CLI_HTML_ESCAPE_H
#define SACACHE_CLI_HTML_ESCAPE_H

#include <stdio.h>

/* Writes any bytes as text that is valid in HTML and XML, between tags or in quotes. */
void html_escape(FILE *out, const char *text);

/* <tag>text</tag> and a newline. */
void html_element(FILE *out, const char *tag, const char *text);

#endif
