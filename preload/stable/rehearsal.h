/* Only while profiling: what each path would gain by being stable, and whether it was changed. */
#ifndef SACACHE_STABLE_REHEARSAL_H
#define SACACHE_STABLE_REHEARSAL_H

#include "runtime/file_status.h"
#include "runtime/profiling.h"

struct lookup;

/* The call that is being rehearsed would have been a hit of that cost. */
void rehearsal_note_hit(const struct lookup *lookup, enum file_call call, int64_t cost);

/* For a good lookup of what was opened. After a hit, later calls on `fd` are saved with it. */
void rehearsal_note_open(const struct lookup *lookup, enum file_call call, int fd, bool is_hit);

/* Whether the run has read every block of the file. */
bool rehearsal_is_whole(const struct lookup *lookup);

/* The costs are for each block. */
void rehearsal_note_read(int fd, uint64_t offset, uint64_t size, int64_t hit, int64_t store);

/* Around a real call on a descriptor that moves no data, or that closes some. */
void rehearsal_begin_use(int fd);
void rehearsal_begin_closing(unsigned first, unsigned last);
void rehearsal_end_use(int fd);

#define REHEARSED_USE(fd, call)                                                                    \
    (__extension__({                                                                               \
        profiling_is_on() ? rehearsal_begin_use(fd) : (void)0;                                     \
        __auto_type use_result_ = (call);                                                          \
        profiling_is_on() ? rehearsal_end_use(fd) : (void)0;                                       \
        use_result_;                                                                               \
    }))

/*
 * The record of a file that is about to be changed or locked; NULL if it is local. The file is the
 * one that gave `status`, or else the `length` bytes of `name` in it.
 */
struct path_record *rehearsal_find_change(int folder, const char *path, int flags,
                                          const struct status *status, const char *name,
                                          size_t length);
void rehearsal_note_lock(int fd);

/* Counts those that the dynamic linker has loaded since start-up, past every wrapper. */
void rehearsal_note_libraries(void);

#endif
