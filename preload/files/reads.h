/* The logic of every kind of read. */
#ifndef SACACHE_FILES_READS_H
#define SACACHE_FILES_READS_H

#include "runtime/memo.h"

#include <sys/uio.h>

/*
 * The result of a read that the wrapper must pass to the real function, as a tail call: after a
 * system call the processor mispredicts the return from every frame.
 */
#define READ_PASSED ((ssize_t)-2)

struct read_call {
    struct memo_function *function;
    int fd;
    int part_count;
    const struct iovec *parts;
    off_t offset; /* unless the call reads at the descriptor's own */
    int flags;
    void *stream;
    ssize_t (*real)(const struct read_call *call);
};

/* For an active function. Each returns as the real call would, or READ_PASSED. */
ssize_t reads_at_offset(const struct read_call *call);
ssize_t reads_one_part_at_offset(const struct read_call *call); /* whose `parts` is ours */
ssize_t reads_at_position(const struct read_call *call);

/* The host has moved the descriptor's offset, unless `position` is -1. Returns `position`. */
off_t reads_note_seek(int fd, off_t position);

#endif
