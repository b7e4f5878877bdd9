/* Runs the C preprocessor on a header. */
#ifndef SACACHE_ANALYSIS_HEADERS_PREPROCESSOR_H
#define SACACHE_ANALYSIS_HEADERS_PREPROCESSOR_H

/*
 * `header` is a file, or else a name as between < and >. `folders` and `macros` are split by line
 * breaks, or NULL. Returns the text, the caller's to free, or fails.
 */
char *preprocessor_run(const char *header, const char *folders, const char *macros);

#endif
