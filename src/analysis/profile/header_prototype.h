/* A function's prototype, from whichever installed header declares it. */
#ifndef SACACHE_ANALYSIS_PROFILE_HEADER_PROTOTYPE_H
#define SACACHE_ANALYSIS_PROFILE_HEADER_PROTOTYPE_H

#include "analysis/profile/hot_functions.h"

/*
 * Fills in each of `prototypes` that is NULL, if it can, with a line that has the types that it
 * needs. `folders` are searched first; they are split by line breaks, or NULL.
 */
void header_prototypes_find(const struct hot_function *functions, char **prototypes, size_t count,
                            const char *folders);

#endif
