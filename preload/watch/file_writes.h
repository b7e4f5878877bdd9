/* Follows the process's own writes, file by file. Nothing here takes a lock. */
#ifndef SACACHE_WATCH_FILE_WRITES_H
#define SACACHE_WATCH_FILE_WRITES_H

#include "runtime/file_status.h"

/* Whether anything that a write could outdate may be cached. */
bool file_writes_matter(void);

/* The file_identity behind a descriptor, or 0 if that is no regular file. */
uint64_t file_identity_of(int fd);

/* Both before and after the write, so that a signal handler never reads old data. False for 0. */
bool file_writes_note(uint64_t identity);

/* Holds the file for as long as the descriptor is open, if that can write to a stable folder. */
void file_writes_hold(int fd);

/* Whether the name is one that a name service reads. If so, writes to the file count from now. */
bool file_writes_note_service_file(int folder, const char *path);

/* The file's writes can no longer be followed. */
void file_writes_give_up(uint64_t identity);

/* Errs towards yes. */
bool file_writes_are_unseen(uint64_t identity);

#endif
