/* The logic of every kind of read. */
#ifndef SACACHE_READS_READS_H
#define SACACHE_READS_READS_H

#include "reads/scatter.h"
#include "runtime/memo.h"
#include "watch/descriptors.h"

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

/* Most reads of a file that is read once only move the guess of its offset. */
ALWAYS_INLINE bool reads_pass_unwatched(struct access_pattern *pattern, size_t size)
{
    uint8_t unwatched = RACY_LOAD(pattern->unwatched_reads);
    int64_t position = RACY_LOAD(pattern->position);
    if (!unwatched || position != RACY_LOAD(pattern->run_end) || size > SCATTER_SIZE_MAX) {
        return false;
    }
    RACY_STORE(pattern->unwatched_reads, (uint8_t)(unwatched - 1));
    RACY_STORE(pattern->position, position + (int64_t)size);
    RACY_STORE(pattern->run_end, position + (int64_t)size);
    return true;
}

/* Whether a `read` is known at a glance to be bypassed. A race can only make it one. */
ALWAYS_INLINE bool reads_is_bypassed(int fd, size_t size)
{
    if (UNLIKELY((unsigned)fd >= DESCRIPTORS_PER_CHUNK || memo_counting)) {
        return false;
    }
    struct descriptor *descriptor = &descriptors_first_chunk[fd];
    return reads_pass_unwatched(&descriptor->pattern, size) || descriptor_is_no_file(fd) ||
           (RACY_LOAD(descriptor->info.use) == USE_REFUSED &&
            RACY_LOAD(descriptor->info.state) == descriptor_state(descriptor));
}

/* For a descriptor that was opened in a stable folder, whether or not the function is active. */
ssize_t reads_stable(const struct read_call *call, bool moves);

/* While profiling. It returns what the real call did. */
ssize_t reads_profile(const struct read_call *call, bool moves);
void reads_rehearse_stable(int fd, uint64_t offset, uint64_t size);

#endif
