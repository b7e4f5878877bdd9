/* The process's own changes to files: who must hear of them. Nothing here takes a lock. */
#ifndef SACACHE_FILES_CHANGES_H
#define SACACHE_FILES_CHANGES_H

#include "files/status.h"

/* Each may be called from a signal handler or the child of a vfork. errno is kept for them. */
struct change_listener {
    /* Before and after a regular file's data, size or times change. See file_identity. */
    void (*file_changed)(uint64_t identity);
    /* After a call that may have made this name, or found it made, or changed its attributes. */
    void (*name_created)(int folder, const char *path);
    /* Optional. After any call of libc's syscall(). */
    void (*system_call_made)(long number, long result);
};

/* From a module's start. There is room for one. */
void changes_listen(const struct change_listener *listener);

/* False where stdio could not be hooked, so that its writes show only in the timestamps. */
bool changes_are_all_seen(void);

/* Called both before and after the write, so that a signal handler never reads old data. */
void changes_note_write(int fd);

void changes_note_write_by_path(const char *path);
void changes_note_creation(int folder, const char *path);
void changes_note_system_call(long number, long result);

/* From now on the file may change with no call that we see: by a mapping, or by POSIX AIO. */
void changes_note_unwatchable(int fd);

/* Errs towards yes. */
bool changes_is_unwatchable(uint64_t identity);

#endif
