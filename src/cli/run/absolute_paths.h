/* Makes the paths in the settings absolute, so that they hold for a child in another folder. */
#ifndef SACACHE_CLI_RUN_ABSOLUTE_PATHS_H
#define SACACHE_CLI_RUN_ABSOLUTE_PATHS_H

#include "record/options.h"

/* Changes our environment, and reads `options` from it again. */
void absolute_paths_in_settings(struct options *options);

/* A file pattern that stands for exactly this path. The caller frees it. */
char *absolute_paths_literal_pattern(const char *path);

#endif
