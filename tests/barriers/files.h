/*
 * The shared files, and each player's own model of what they hold. A wrong read ends the process.
 */
#ifndef SACACHE_TESTS_FILES_H
#define SACACHE_TESTS_FILES_H

#include <stdbool.h>
#include <stdint.h>

enum {
    FILE_COUNT = 9
};

void files_create(void);
void files_open(uint64_t seed);

/* Reads any file at random, and changes this one and those before it. */
void files_play(int newest);

/* Makes the same changes to the model alone, as another player has made them to the files. */
void files_follow(int newest);

/* Reads the whole file. */
void files_check(int file);

/* Rereads the file until the kernel is not asked for its bytes. False if that never happens. */
bool files_warm(int file);

#endif
