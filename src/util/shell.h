/* Command lines that a user can paste. */
#ifndef SACACHE_UTIL_SHELL_H
#define SACACHE_UTIL_SHELL_H

/* Adds a word, quoted if need be. `*line` starts as NULL and is the caller's to free. */
void shell_append(char **line, const char *word);

#endif
