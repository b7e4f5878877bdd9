/* The run's record of each path. Links are left to the command, which follows them afterwards. */
#ifndef SACACHE_PROFILER_PATHS_H
#define SACACHE_PROFILER_PATHS_H

#include "measure.h"

/* Of a path as for openat. An empty one is the descriptor's own. NULL if it cannot be recorded. */
struct path_record *paths_find(int folder, const char *path);

/* Asks the kernel where a descriptor leads. */
struct path_record *paths_find_descriptor(int fd);

/* Gives a path PATH_WRITTEN or PATH_LOCKED. If that fails, no folder may be called stable. */
void paths_mark(int folder, const char *path, uint32_t flag);

/* In /proc, /sys or /dev, where nothing is cached. */
bool paths_is_virtual(const struct path_record *record);

/* Notes that a stable folder would now know the path. Returns whether it did already. */
bool paths_note_answer(const struct path_record *record, bool is_missing);

/* Returns whether that kind of call has been made on the path before. */
bool paths_note_call(const struct path_record *record, enum file_call call);

#endif
