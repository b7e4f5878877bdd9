/* Writes untrusted text into HTML. */
#include "cli/html/escape.h"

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
