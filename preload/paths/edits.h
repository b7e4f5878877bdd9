/*
 * What the process itself does to the meaning of paths. Links and mounts let one change reach any
 * path, so a change of names or attributes outdates every answer. Only a write, which is far more
 * common, is followed file by file. Nothing here takes a lock.
 */
#ifndef SACACHE_PATHS_EDITS_H
#define SACACHE_PATHS_EDITS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    WRITE_SLOTS = 4096
};

/* The counts only grow. They are read before a real call, and go into keys. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): it keeps writers off readers' line */
struct edits {
    _Atomic uint64_t names;     /* changes of names or attributes */
    _Atomic uint64_t folder;    /* changes of the working folder */
    _Atomic uint64_t services;  /* changes of what name services can reach or how they are set up */
    atomic_uint wanderers;      /* calls under way inside which libc changes the working folder */
    atomic_bool threads_differ; /* each may have a user, a root or a folder of its own */
    atomic_bool watches;        /* it has asked the kernel to tell it of others' changes */

    _Alignas(64) _Atomic uint64_t writes;
};

extern struct edits edits;
extern _Atomic uint64_t edits_last_write[WRITE_SLOTS]; /* `writes` then, for a slot's files */

static inline void edits_note(_Atomic uint64_t *count)
{
    atomic_fetch_add(count, 1);
}

/* A call has made, removed or opened for writing this name. Keeps errno. */
void edits_note_name(int folder, const char *path);

/* The process has another user, root or set of mounts; with `one_thread`, maybe only in part. */
void edits_note_identity(bool one_thread);

/* The same, when a device's number may have gone to another file system. */
void edits_note_mounts(bool one_thread);

static inline void edits_note_watch(void)
{
    edits.watches = true;
}

/* Defines a wrapper that notes its edit beforehand as well, for a signal handler's sake. */
#define WRAP_NOTING(note, type, name, parameters, arguments)                                       \
    EXPORT type name parameters                                                                    \
    {                                                                                              \
        note;                                                                                      \
        type result = CALL_REAL(name, arguments);                                                  \
        note;                                                                                      \
        return result;                                                                             \
    }

/* The slot in edits_last_write of a file_identity. */
uint32_t edits_slot_of(uint64_t identity);

#endif
