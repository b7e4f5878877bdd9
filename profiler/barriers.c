/* The common calls after which the cache would look again. docs/freshness.md has them all. */
#include "measure.h"

#include <sys/mman.h>

#define TELLS(name) WRAP_AFTER(name, staleness.barriers++)
#define REAPS(name, condition)                                                                     \
    WRAP_AFTER(name, staleness.period += (condition); staleness.barriers++)
#define SHARES_MEMORY(name, condition) WRAP_AFTER(name, staleness.shares_memory |= (condition))

/* clang-format off */
TELLS(recv) TELLS(recvfrom) TELLS(recvmsg) TELLS(recvmmsg) TELLS(__recv_chk) TELLS(__recvfrom_chk)
TELLS(send) TELLS(sendto) TELLS(sendmsg) TELLS(sendmmsg) TELLS(accept) TELLS(accept4) TELLS(connect)
TELLS(poll) TELLS(ppoll) TELLS(__poll_chk) TELLS(select) TELLS(pselect)
TELLS(epoll_wait) TELLS(epoll_pwait)
TELLS(sleep) TELLS(usleep) TELLS(nanosleep) TELLS(clock_nanosleep)
TELLS(sigwait) TELLS(sigwaitinfo) TELLS(sigtimedwait) TELLS(sigsuspend) TELLS(pause) TELLS(kill)

REAPS(wait, !SUCCEEDED) REAPS(waitpid, !SUCCEEDED) REAPS(wait3, !SUCCEEDED) REAPS(wait4, !SUCCEEDED)
REAPS(waitid, true) REAPS(system, true) REAPS(semop, true) REAPS(semtimedop, true)

SHARES_MEMORY(mmap, (d & MAP_SHARED) != 0) SHARES_MEMORY(mmap64, (d & MAP_SHARED) != 0)
SHARES_MEMORY(shmat, true) SHARES_MEMORY(sem_open, true)

WRAP_AFTER(inotify_add_watch, staleness.watches = true)
WRAP_AFTER(fanotify_mark, staleness.watches = true)
