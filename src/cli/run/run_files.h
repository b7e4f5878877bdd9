/* The files that a run leaves under the name of its log or its trace. */
#ifndef SACACHE_CLI_RUN_RUN_FILES_H
#define SACACHE_CLI_RUN_RUN_FILES_H

#include <stddef.h>
#include <sys/stat.h>

struct run_files {
    char *wildcard;       /* the pattern as glob and a shell read it; NULL if none was given */
    struct stat *earlier; /* what matched before the run */
    size_t earlier_count;
    char **paths; /* what is new or changed since */
    size_t count;
};

/* `pattern` is absolute, or NULL. Fails if no file could be written there. */
struct run_files run_files_expect(const char *pattern, const char *what);
void run_files_collect(struct run_files *files);
void run_files_release(struct run_files *files);

#endif
