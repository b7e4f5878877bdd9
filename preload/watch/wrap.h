/* Wrappers that only turn a call into an event. */
#ifndef SACACHE_WATCH_WRAP_H
#define SACACHE_WATCH_WRAP_H

#include "runtime/real.h"
#include "watch/events.h"

#include <fcntl.h>

/*
 * Declares `change`, for event_changing. The rest of it needs no clearing, which would cost time.
 */
#define BEGIN_CHANGE                                                                               \
    struct change change;                                                                          \
    change.count = 0

#define CHANGING(kind, folder, path, flags)                                                        \
    event_changing(&change, CHANGE_##kind, (int)(folder), (const char *)(path), (int)(flags))

#define LINKAT_FLAGS(flags) ((flags)&AT_SYMLINK_FOLLOW ? 0 : AT_SYMLINK_NOFOLLOW)
#define OR_DESCRIPTOR(path) ((path) ? (const char *)(path) : "")

/* `changes` are calls of CHANGING. */
#define WRAP_CHANGE(name, changes, after)                                                          \
    WRAP(name, BEGIN_CHANGE; changes, event_changed(&change, (int)result != -1); after)

/* For calls that also come by way of syscall() or of stdio. */
void controls_before_fcntl(int fd, int command);
int controls_note_fcntl(int result, int fd, int command, long argument); /* returns the result */
void controls_before_ioctl(struct change *change, int fd, unsigned request, long argument);
void edits_before_bind(struct change *change, const void *address, size_t size);
void syscalls_before(struct change *change, long number, const long *words);
void waits_note_info(long result, long id_type, const void *info);
void messages_before_send(const void *message);
bool controls_begin_seek(int fd, int whence); /* returns `entered` */
void controls_note_seek(int fd, long position, int whence, bool entered);
void mappings_note(long address, long protection, long flags, int fd);

#endif
