/*
 * Descriptors that were opened in a stable folder. One may be a copy: a file in the store, or
 * a memfd, with the same bytes. Before anything that a copy cannot do as the file would, the real
 * file is put in its place. That includes dup and fork, so a copy's offset is never shared.
 */
#ifndef SACACHE_STABLE_OPEN_FILES_H
#define SACACHE_STABLE_OPEN_FILES_H

#include "stable/contents.h"
#include "stable/lookup.h"

enum {
    OPEN_FILES_MAX = 4096 /* higher numbers are opened as if outside */
};

enum open_kind {
    OPEN_UNKNOWN,
    OPEN_REAL,
    OPEN_COPY,      /* of a folder, it is empty */
    OPEN_RESTORING, /* some thread is putting the real file in its place */
    OPEN_ORPHAN,    /* a copy of a file that its path no longer leads to */
};

struct open_file {
    atomic_int users;  /* calls under way that move a copy's offset */
    int flags;         /* of the open */
    uint64_t identity; /* of what is really behind the descriptor */
    uint64_t kept;     /* that of the store's copy as which it was opened, or 0 */
    bool is_outdated;  /* the file has changed, or may have */
    bool was_locked;   /* since its last check. Whoever locks expects writers elsewhere */
    struct contents contents;
    struct node node; /* with its status up to date as of the open */
    char path[STABLE_PATH_MAX];
};

extern _Atomic unsigned open_files_end; /* none from here on */
extern _Atomic uint8_t open_file_kinds[OPEN_FILES_MAX];

static inline bool open_files_any(void)
{
    return __builtin_expect(atomic_load_explicit(&open_files_end, memory_order_relaxed) != 0,
                            false);
}

static inline enum open_kind open_file_kind(int fd)
{
    if (__builtin_expect(
            (unsigned)fd >= atomic_load_explicit(&open_files_end, memory_order_relaxed), true)) {
        return OPEN_UNKNOWN;
    }
    return (enum open_kind)open_file_kinds[fd];
}

static inline bool open_file_is_copy(int fd)
{
    return open_file_kind(fd) >= OPEN_COPY;
}

/*
 * Everything here keeps errno. False if the descriptor cannot be tracked. `status` is its own, and
 * NULL for a memfd.
 */
bool open_files_add(int fd, enum open_kind kind, int flags, const struct lookup *lookup,
                    const struct contents *contents, const struct status *status);

/*
 * To restore a copy takes a second descriptor for a moment, which the program may need. So near its
 * limit there are no copies. This is the number from which a descriptor counts as near.
 */
extern _Atomic unsigned open_files_crowded_from;

bool open_files_have_room(void);
void open_files_make_room(void);

/* Before a change of the limit, and after it. */
void open_files_forget_limit(void);

static inline void open_files_note_created(int fd)
{
    if (__builtin_expect((unsigned)fd >= open_files_crowded_from, false) && fd >= 0) {
        open_files_make_room();
    }
}

/* Before a lock of any kind. */
void open_files_expect_writers(int fd);

/* Closing any descriptor of a file ends the process's POSIX locks on it, so none may be a copy. */
void open_files_note_lock(int fd);
bool open_files_may_copy(const struct node *node);

/* Puts a memfd in the place of a small copy, whose mount may forbid what the file's allows. */
void open_files_make_private(int fd);

/* NULL unless it is still that file, and unchanged or an orphan. A stale copy is restored. */
const struct open_file *open_file_current(int fd);

/* For a file whose node is not current: whether a check finds it unchanged. */
bool open_file_passes_check(struct open_file *file);

/* False if the caller should ask the kernel. */
bool open_file_status(int fd, struct stat *status);

/* Corrects what the kernel said to F_GETFL. */
int open_file_flags(int fd, int flags);

/* Around a call that uses a copy's offset. Leave only if entering returned true. */
bool open_file_enter(int fd);
void open_file_leave(int fd);

void open_files_forget_range(unsigned first, unsigned last);
void open_files_restore_range(unsigned first, unsigned last, bool only_inheritable);

static inline void open_files_forget(int fd)
{
    if (open_file_kind(fd)) {
        open_files_forget_range((unsigned)fd, (unsigned)fd);
    }
}

static inline void open_files_restore(int fd)
{
    if (open_file_is_copy(fd)) {
        open_files_restore_range((unsigned)fd, (unsigned)fd, false);
    }
}

static inline void open_files_restore_all(void)
{
    if (open_files_any()) {
        open_files_restore_range(0, OPEN_FILES_MAX, false);
    }
}

/* If the path may name a descriptor, as /proc/self/fd/3 and /dev/stdin do. */
void open_files_restore_named(const char *path);

#endif
