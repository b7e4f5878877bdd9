/*
 * The mappings of stable files that need care after mmap has returned. A shared one of a copy must
 * give way to the real file when that changes. One of the real file has pages for the store. All of
 * this keeps errno.
 */
#ifndef SACACHE_STABLE_MAPPED_FILES_H
#define SACACHE_STABLE_MAPPED_FILES_H

#include "stable/open_files.h"

extern _Atomic unsigned mapped_files_end; /* none from here on */

static inline bool mapped_files_any(void)
{
    return __builtin_expect(atomic_load_explicit(&mapped_files_end, memory_order_relaxed) != 0,
                            false);
}

/* Whether one of them may lie in that range. */
bool mapped_files_overlap(uintptr_t start, size_t length);

/*
 * Around any call that makes one of them or changes its range. Signals are blocked in between. If
 * it returns false, do without and do not unlock.
 */
bool mapped_files_lock(void);
void mapped_files_unlock(void);

/* These need the lock. */

bool mapped_files_have_room(void);

/* What tells a descriptor's mappings in /proc/self/maps from all others. 0 if there is no /proc. */
uint64_t mapped_files_name_of(int copy);

/* `copy_name` is 0 for the real file. */
void mapped_files_add(const struct open_file *file, uint64_t copy_name, uintptr_t start,
                      size_t length);

void mapped_files_before_unmap(uintptr_t start, size_t length);
void mapped_files_note_unmapped(uintptr_t start, size_t length);
void mapped_files_note_moved(uintptr_t start, size_t length, uintptr_t to, size_t new_length);

/* These take it. */

/* Maps the real file over each copy whose original a member has changed, or is changing. */
void mapped_files_follow_changes(void);

/* The same for the copies that may be of this file, changed or not; or of any, for NULL. */
void mapped_files_restore(const struct status *status);

/* Before a lock. Whoever locks expects writers elsewhere, and a mapping keeps an flock alive. */
void mapped_files_expect_writers(int fd);
bool mapped_files_may_copy(const struct node *node);

/* At exit or exec. */
void mapped_files_finish(void);

#endif
