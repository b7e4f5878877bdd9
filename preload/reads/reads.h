/* The logic of every kind of read. */
#ifndef SACACHE_READS_READS_H
#define SACACHE_READS_READS_H

#include "runtime/memo.h"

#include <sys/uio.h>

/* The result of a read that the wrapper must make for real. */
#define READ_BYPASSED ((ssize_t)-2)

struct read_call {
    struct memo_function *function;
    int fd;
    int part_count;
    const struct iovec *parts;
    off_t offset; /* unless the call reads at the descriptor's own */
    int flags;
    bool is_one_part; /* and `parts` is ours, so that it is safe to read */
    void *stream;
    ssize_t (*real)(const struct read_call *call); /* which raises the barrier */
};

/* For an active function. Each returns as the real call would, or READ_BYPASSED. */
ssize_t reads_at_offset(const struct read_call *call);
ssize_t reads_one_part_at_offset(const struct read_call *call); /* whose `parts` is ours */
ssize_t reads_at_position(const struct read_call *call);

/* For a descriptor that was opened in a stable folder, whether or not the function is active. */
ssize_t reads_stable(const struct read_call *call, bool moves);

#endif
