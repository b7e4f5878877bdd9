/* Finds libsacache.so and has the dynamic linker load it into what we start. */
#ifndef SACACHE_CLI_RUN_LIBRARY_H
#define SACACHE_CLI_RUN_LIBRARY_H

/* An absolute path to free. Fails if there is none. */
char *library_find(void);

/* Adds it to the end of LD_PRELOAD. */
void library_preload(void);

#endif
