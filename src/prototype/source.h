/* Reads an @file, however an editor saved it. */
#ifndef SACACHE_PROTOTYPE_SOURCE_H
#define SACACHE_PROTOTYPE_SOURCE_H

/* Returns its text, the caller's to free; or NULL, with the cause in `problem`. */
char *source_read(const char *path, const char **problem);

#endif
