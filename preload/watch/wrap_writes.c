/* Every call that changes a file's contents, makes them durable, or lets them change later. */
#include "stable/posts.h"
#include "watch/descriptors.h"
#include "watch/wrap.h"

#include <aio.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#define WRITES(name, fd) WRAP_AROUND(name, event_written((int)(fd)))
#define WRITES_AND_64(name, fd) WRITES(name, fd) WRITES(name##64, fd)

/* What it read on the way has told the process something. */
#define COPIES(name, from, to)                                                                     \
    WRAP(name, event_descriptor_needed((int)(from)); event_written((int)(to));                     \
         struct transfer transfer = posts_begin_transfer((int)(from)),                             \
         (posts_end_transfer(transfer), event_written((int)(to)), event_barrier()))

/* With its own three arguments it has fewer to keep. */
EXPORT ssize_t write(int fd, const void *from, size_t size)
{
    event_written(fd);
    ssize_t result = REAL(write)(fd, from, size);
    event_written(fd);
    return result;
}

WRITES(__write, a)
WRITES(__pwrite64, a)
WRITES(writev, a)
WRITES_AND_64(pwrite, a)
WRITES_AND_64(pwritev, a)
WRITES(pwritev2, a)
WRITES(pwritev64v2, a)
WRITES_AND_64(ftruncate, a)
WRITES_AND_64(fallocate, a)
WRITES_AND_64(posix_fallocate, a)
WRITES(backtrace_symbols_fd, c)
COPIES(sendfile, b, a)
COPIES(sendfile64, b, a)
COPIES(splice, a, c)
COPIES(copy_file_range, a, c)

/* These pass a va_list on as it came. */
WRITES(vdprintf, a)
WRITES(__vdprintf_chk, a)

int __vdprintf_chk(int fd, int level, const char *format, va_list rest);

EXPORT int dprintf(int fd, const char *format, ...)
{
    va_list rest;
    va_start(rest, format);
    int result = vdprintf(fd, format, rest);
    va_end(rest);
    return result;
}

EXPORT int __dprintf_chk(int fd, int level, const char *format, ...)
{
    va_list rest;
    va_start(rest, format);
    int result = __vdprintf_chk(fd, level, format, rest);
    va_end(rest);
    return result;
}

/* Any descriptor will do to make a file durable, but a copy would not. */
#define SYNCS(name, fd) WRAP(name, event_descriptor_needed((int)(fd)), (void)0)

SYNCS(fsync, a)
SYNCS(fdatasync, a)
SYNCS(sync_file_range, a)
SYNCS(aio_fsync, ((struct aiocb *)b)->aio_fildes)
SYNCS(aio_fsync64, ((struct aiocb *)b)->aio_fildes)

static void note_truncation(bool done, const char *path)
{
    struct status status;
    if (done && file_writes_matter() && status_cached(AT_FDCWD, path, 0, &status)) {
        file_writes_note(status_identity(&status));
    }
    event_barrier();
}

WRAP_CHANGE(truncate, CHANGING(STATE, AT_FDCWD, a, 0), note_truncation(SUCCEEDED, (const char *)a))
WRAP_CHANGE(truncate64, CHANGING(STATE, AT_FDCWD, a, 0),
            note_truncation(SUCCEEDED, (const char *)a))

/* libc's own threads do these writes, at a time that we never learn. */
static void note_requests(struct aiocb *const *list, int count)
{
    for (int i = 0; i < count; i++) {
        if (list[i] && list[i]->aio_lio_opcode == LIO_WRITE) {
            event_written_unseen(list[i]->aio_fildes);
        }
    }
}

WRAP(aio_write, event_written_unseen(((struct aiocb *)a)->aio_fildes), (void)0)
WRAP(aio_write64, event_written_unseen(((struct aiocb *)a)->aio_fildes), (void)0)
WRAP(lio_listio, note_requests((struct aiocb *const *)b, (int)c), event_barrier())
WRAP(lio_listio64, note_requests((struct aiocb *const *)b, (int)c), event_barrier())
