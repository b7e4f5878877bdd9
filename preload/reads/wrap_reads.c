/* Every spelling of read, and stdio's. Whatever the kernel returns may tell of others' writes. */
#include "reads/reads.h"
#include "runtime/module.h"
#include "runtime/profiling.h"
#include "runtime/real.h"
#include "watch/events.h"
#include "watch/stdio_hooks.h"

#include <unistd.h>

_Static_assert(sizeof(off_t) == sizeof(off64_t), "the 64-bit spellings share their logic");

/* `call` gets the members given; `arguments` makes the real call from them. */
#define WRAP_READ(name, ...) DEFINE_READ(EXPORT ssize_t name, name, __VA_ARGS__)
#define DEFINE_READ(declaration, name, builtin, logic, parameters, passed, arguments, ...)         \
    static ssize_t real_##name(const struct read_call *call)                                       \
    {                                                                                              \
        return WITH_BARRIER(CALL_REAL(name, arguments));                                           \
    }                                                                                              \
    declaration parameters                                                                         \
    {                                                                                              \
        ssize_t result = READ_BYPASSED;                                                            \
        bool stable = open_file_kind(fd);                                                          \
        if (stable || memo_active(MEMO_BUILTIN(builtin))) {                                        \
            const struct read_call *call = &(struct read_call){                                    \
                .function = MEMO_BUILTIN(builtin), .fd = fd, .real = real_##name, __VA_ARGS__};    \
            result = stable ? reads_stable(call, (logic) == reads_at_position) : (logic)(call);    \
        } else if (profiling_is_on()) {                                                            \
            return reads_profile(&(struct read_call){.fd = fd, .real = real_##name, __VA_ARGS__},  \
                                 (logic) == reads_at_position);                                    \
        }                                                                                          \
        return result == READ_BYPASSED ? WITH_BARRIER(CALL_REAL(name, passed)) : result;           \
    }

#define ONE_PART                                                                                   \
    .is_one_part = true, .part_count = 1, .parts = &(struct iovec)                                 \
    {                                                                                              \
        to, size                                                                                   \
    }
#define ONLY_PART call->parts->iov_base, call->parts->iov_len

#define WRAP_PREAD(name)                                                                           \
    WRAP_READ(name, pread, reads_one_part_at_offset,                                               \
              (int fd, void *to, size_t size, off_t offset), (fd, to, size, offset),               \
              (call->fd, ONLY_PART, call->offset), ONE_PART, .offset = offset)                     \
    EXPORT ssize_t __##name##_chk(int fd, void *to, size_t size, off_t offset, size_t room)        \
    {                                                                                              \
        return size <= room ? name(fd, to, size, offset)                                           \
                            : REAL(__##name##_chk)(fd, to, size, offset, room);                    \
    }

#define WRAP_PREADV(name)                                                                          \
    WRAP_READ(name, preadv, reads_at_offset,                                                       \
              (int fd, const struct iovec *parts, int count, off_t offset),                        \
              (fd, parts, count, offset), (call->fd, call->parts, call->part_count, call->offset), \
              .parts = parts, .part_count = count, .offset = offset)

#define WRAP_PREADV2(name)                                                                         \
    WRAP_READ(name, preadv2, offset == -1 ? reads_at_position : reads_at_offset,                   \
              (int fd, const struct iovec *parts, int count, off_t offset, int flags),             \
              (fd, parts, count, offset, flags),                                                   \
              (call->fd, call->parts, call->part_count, call->offset, call->flags),                \
              .parts = parts, .part_count = count, .offset = offset, .flags = flags)

DEFINE_READ(__attribute__((noinline)) static ssize_t read_watched, read, read, reads_at_position,
            (int fd, void *to, size_t size), (fd, to, size), (call->fd, ONLY_PART), ONE_PART)

/* To describe a call that is bypassed would cost more than the rest of it. */
EXPORT ssize_t read(int fd, void *to, size_t size)
{
    return reads_is_bypassed(fd, size) ? WITH_BARRIER(REAL(read)(fd, to, size))
                                       : read_watched(fd, to, size);
}

WRAP_READ(readv, readv, reads_at_position, (int fd, const struct iovec *parts, int count),
          (fd, parts, count), (call->fd, call->parts, call->part_count), .parts = parts,
          .part_count = count)
WRAP_PREAD(pread)
WRAP_PREAD(pread64)
WRAP_PREADV(preadv)
WRAP_PREADV(preadv64)
WRAP_PREADV2(preadv2)
WRAP_PREADV2(preadv64v2)

/* On an overflow libc's own check ends the program, as it would have. */
EXPORT ssize_t __read_chk(int fd, void *to, size_t size, size_t room)
{
    return size <= room ? read(fd, to, size) : REAL(__read_chk)(fd, to, size, room);
}

static ssize_t real_stream_read(const struct read_call *call)
{
    return stdio_real_read(call->stream, call->parts->iov_base, (ssize_t)call->parts->iov_len);
}

static ssize_t stream_read(FILE *stream, void *to, ssize_t wanted)
{
    const int no_cancel = 2; /* libc's own streams, and those opened with "c" */
    size_t size = (size_t)wanted;
    ssize_t result = READ_BYPASSED;
    bool stable = open_file_kind(stream->_fileno);
    if (stable || (!(stream->_flags2 & no_cancel) && memo_active(MEMO_BUILTIN(fread)))) {
        const struct read_call *call = &(struct read_call){.function = MEMO_BUILTIN(fread),
                                                           .fd = stream->_fileno,
                                                           .stream = stream,
                                                           .real = real_stream_read,
                                                           ONE_PART};
        result = stable ? reads_stable(call, true) : reads_at_position(call);
    } else if (profiling_is_on()) {
        return reads_profile(
            &(struct read_call){
                .fd = stream->_fileno, .stream = stream, .real = real_stream_read, ONE_PART},
            true);
    }
    return result == READ_BYPASSED ? stdio_real_read(stream, to, wanted) : result;
}

AT_START static void start(void)
{
    stdio_reader = stream_read;
    /* The group comes first in the catalog. */
    for (enum builtin each = 0; catalog_group(each) == GROUP_READ; each++) {
        memo_builtins[each].table = memo_main_table;
    }
}

MODULE(reads) = {.start = start};
