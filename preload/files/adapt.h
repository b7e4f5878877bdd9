/*
 * SACACHE_ADAPT for reads. Two things cost: checking a file, which is a system call, and storing a
 * block, which may push out a better one. Each is done only while it pays.
 */
#ifndef SACACHE_FILES_ADAPT_H
#define SACACHE_FILES_ADAPT_H

#include "cache/lock.h"
#include "files/check.h"

/* Worth is time, in units of which a check of the same file takes this many. */
enum {
    WORTH_OF_CHECK = 256,
    WORTH_OF_LOCAL_READ = 224,
    WORTH_OF_BLOCK_COPY = 32, /* all that a hit saves if it must still move the offset */
    BALANCE_LIMIT = 64 * WORTH_OF_CHECK,
};

/* What this thread's hits have saved, less what its checks have cost. */
extern THREAD_LOCAL int32_t adapt_balance;

static inline void adapt_earn(unsigned worth)
{
    if (adapt_balance < BALANCE_LIMIT) {
        adapt_balance += (int32_t)worth;
    }
}

/* Whether to check the descriptor now, rather than pass this read by. Charges for the check. */
bool adapt_should_check(struct habits *habits, const struct knowledge *known);

/* The worth of one read from a server, given how long a check just took. Now and then it reads. */
uint16_t adapt_remote_read_worth(int fd, uint64_t device, int64_t check_time);

/* Whether to store the blocks of this read, which lies within the file. */
bool adapt_should_store(const struct view *view, int64_t offset, size_t size);

#endif
