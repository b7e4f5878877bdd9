/* Calls by which another process can tell this one something. A failure or a timeout tells too. */
#include "watch/wrap.h"

#include <sys/file.h>
#include <sys/socket.h>
#include <unistd.h>

#define TELLS(name) WRAP_AFTER(name, event_barrier())
#define LOCKS(name, condition)                                                                     \
    WRAP_AFTER(name, (condition) ? event_synchronized() : event_barrier())
#define ASKS_FILE(name) WRAP(name, event_descriptor_needed((int)a), event_barrier())
#define LOCKS_FILE(name, is_posix, condition)                                                      \
    WRAP(name, event_locking((int)a, is_posix),                                                    \
         (condition) ? event_synchronized() : event_barrier())
#define SHARES_MEMORY(name) WRAP_AFTER(name, event_unseen_channel())

/* liburing makes its system calls inline. It may be unloaded, so it is looked up each time. */
#define SETS_UP_RING(name)                                                                         \
    EXPORT long name(long a, long b, long c, long d, long e)                                       \
    {                                                                                              \
        event_unseen_channel();                                                                    \
        return ((__typeof__(&(name)))real_find(#name))(a, b, c, d, e);                             \
    }

/* A message may carry descriptors. */
void messages_before_send(const void *message)
{
    struct msghdr *header = changes_matter() ? (struct msghdr *)message : NULL;
    for (struct cmsghdr *each = header && header->msg_control ? CMSG_FIRSTHDR(header) : NULL; each;
         each = CMSG_NXTHDR(header, each)) {
        const char *end = (char *)header->msg_control + header->msg_controllen;
        bool has_rights = each->cmsg_level == SOL_SOCKET && each->cmsg_type == SCM_RIGHTS &&
                          each->cmsg_len <= (size_t)(end - (char *)each);
        for (size_t at = CMSG_LEN(0); has_rights && at + sizeof(int) <= each->cmsg_len;
             at += sizeof(int)) {
            int fd;
            memcpy(&fd, (char *)each + at, sizeof fd);
            event_descriptor_escapes(fd);
        }
    }
}

static void before_sending_many(const struct mmsghdr *messages, unsigned count)
{
    for (unsigned i = 0; changes_matter() && messages && i < count; i++) {
        messages_before_send(&messages[i].msg_hdr);
    }
}

WRAP(sendmsg, messages_before_send((void *)b), event_barrier())
WRAP(sendmmsg, before_sending_many((struct mmsghdr *)b, (unsigned)c), event_barrier())

/* clang-format off */

/* Data. read and its kin are in reads/, and stdio in stdio_hooks.c. A send can wait for a reader. */
TELLS(recv) TELLS(recvfrom) TELLS(recvmsg) TELLS(recvmmsg) TELLS(__recv_chk) TELLS(__recvfrom_chk)
TELLS(send) TELLS(sendto) TELLS(tee) TELLS(vmsplice)
TELLS(connect) TELLS(getsockopt) TELLS(getpeername) TELLS(tcdrain)
TELLS(eventfd_read) TELLS(eventfd_write)
TELLS(mq_receive) TELLS(mq_timedreceive) TELLS(mq_send) TELLS(mq_timedsend) TELLS(mq_getattr)
TELLS(mq_setattr) TELLS(__mq_open_2)
TELLS(msgrcv) TELLS(msgsnd) TELLS(msgctl) TELLS(msgget)
TELLS(semctl) TELLS(semget) TELLS(shmctl) TELLS(shmget)
TELLS(aio_error) TELLS(aio_error64) TELLS(aio_return) TELLS(aio_return64)
TELLS(aio_suspend) TELLS(aio_suspend64) TELLS(process_vm_readv) TELLS(ptrace)

/* Waits. Scripts take turns by sleeping, too. */
TELLS(poll) TELLS(ppoll) TELLS(__poll_chk) TELLS(__ppoll_chk) TELLS(select) TELLS(pselect)
TELLS(epoll_wait) TELLS(epoll_pwait) TELLS(epoll_pwait2)
TELLS(sleep) TELLS(usleep) TELLS(nanosleep) TELLS(clock_nanosleep) TELLS(thrd_sleep)

/* Signals, and signs that a process has ended. See also wrap_signals.c and wrap_waits.c. */
TELLS(sigwait) TELLS(sigwaitinfo) TELLS(sigtimedwait) TELLS(sigpending)
TELLS(sigsuspend) TELLS(pause)
TELLS(kill) TELLS(killpg) TELLS(raise) TELLS(sigqueue) TELLS(pidfd_send_signal)
TELLS(getppid) TELLS(getpgid) TELLS(getsid) TELLS(tgkill)

/* A marker file, seen to come, go or change. stat is in paths/, and listings in opens/. */
TELLS(statfs) TELLS(statfs64) TELLS(statvfs) TELLS(statvfs64)
ASKS_FILE(fstatfs) ASKS_FILE(fstatfs64) ASKS_FILE(fstatvfs) ASKS_FILE(fstatvfs64)
ASKS_FILE(fpathconf) ASKS_FILE(name_to_handle_at) ASKS_FILE(syncfs)
TELLS(getxattr) TELLS(lgetxattr) ASKS_FILE(fgetxattr)
TELLS(listxattr) TELLS(llistxattr) ASKS_FILE(flistxattr)
TELLS(getdents64) TELLS(getdirentries) TELLS(getdirentries64) TELLS(ftw) TELLS(ftw64)
TELLS(pathconf) TELLS(ftok)

/* On NFS this is how a program asks for fresh bytes. */
WRAP_AFTER(posix_fadvise, (int)d == POSIX_FADV_DONTNEED ? event_barrier() : (void)0)
WRAP_AFTER(posix_fadvise64, (int)d == POSIX_FADV_DONTNEED ? event_barrier() : (void)0)

/* Locks. fcntl is in wrap_controls.c, and locks made of a name in wrap_edits.c. */
LOCKS_FILE(flock, false, !(b & LOCK_UN))
LOCKS_FILE(lockf, true, (int)b != F_ULOCK)
LOCKS_FILE(lockf64, true, (int)b != F_ULOCK)
LOCKS(semop, true) LOCKS(semtimedop, true) LOCKS(lckpwdf, true)

/* mmap is in wrap_mappings.c, and sem_open in wrap_edits.c. mq_notify calls back unseen. */
SHARES_MEMORY(shmat) SHARES_MEMORY(mq_notify)

SETS_UP_RING(io_uring_setup) SETS_UP_RING(io_uring_queue_init) SETS_UP_RING(io_uring_queue_mmap)
SETS_UP_RING(io_uring_queue_init_params) SETS_UP_RING(io_uring_queue_init_mem)
