/* Quotes a word for the shell. */
#include "util/shell.h"

#include "util/fail.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

static bool is_plain(const char *word)
{
    for (const char *at = word; *at; at++) {
        if (!isalnum((unsigned char)*at) && !strchr("%+,-./:=@_", *at)) {
            return false;
        }
    }
    return *word != '\0';
}

void shell_append(char **line, const char *word)
{
    static const char escaped_quote[] = "'\\''";
    size_t used = *line ? strlen(*line) : 0;
    *line = must_resize(*line, used + strlen(word) * strlen(escaped_quote) + sizeof " ''", 1);
    const char *quote = is_plain(word) ? "" : "'";
    char *next = stpcpy(stpcpy(*line + used, used ? " " : ""), quote);
    for (; *word; word++) {
        next = *word == '\'' ? stpcpy(next, escaped_quote) : mempcpy(next, word, 1);
    }
    stpcpy(next, quote);
}
