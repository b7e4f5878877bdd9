/* Blocks signals, and discards those that our own writes raise. */
#include "runtime/signal_mask.h"

#include "runtime/real.h"

#include <errno.h>
#include <signal.h>
#include <time.h>

uint64_t signals_block(void)
{
    uint64_t all = UINT64_MAX;
    uint64_t before = 0;
    KERNEL(rt_sigprocmask, SIG_BLOCK, &all, &before, sizeof all);
    return before;
}

void signals_restore(uint64_t mask)
{
    KERNEL(rt_sigprocmask, SIG_SETMASK, &mask, NULL, sizeof mask);
}

static void discard_signal(int number)
{
    uint64_t mask = UINT64_C(1) << (number - 1);
    struct timespec no_wait = {0};
    KERNEL(rt_sigtimedwait, &mask, NULL, &no_wait, sizeof mask);
}

int write_without_signals(int fd, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        long written = KERNEL(write, fd, (const char *)bytes + done, size - done);
        if (written == -EPIPE || written == -EFBIG) {
            discard_signal(written == -EPIPE ? SIGPIPE : SIGXFSZ);
        }
        if (written <= 0) {
            return written ? (int)-written : EIO;
        }
        done += (size_t)written;
    }
    return 0;
}
