/* readlink and realpath, which answer with a path. */
#include "paths/query.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

ssize_t __readlink_chk(const char *path, char *out, size_t size, size_t room);
ssize_t __readlinkat_chk(int folder, const char *path, char *out, size_t size, size_t room);
char *__realpath_chk(const char *path, char *out, size_t room);

static const void *link_bytes(const struct query *query, long result, int error, size_t *size)
{
    (void)error;
    *size = (size_t)result;
    return result > 0 ? query->out : NULL;
}

static const struct answer_kind link_kind = {
    .question = ASK_TARGET, .size_max = QUERY_TEXT_MAX, .bytes = link_bytes};

/* A size beyond the room is left to the real call, which aborts. */
#define LINK(from, limit)                                                                          \
    .kind = &link_kind, .out = out, .detail = detail, .room = (limit), .folder = (from),           \
    .unusual = detail > INT_MAX || detail > (limit)

WRAP_QUERY(ssize_t, readlink, readlink, (const char *path, char *out, size_t detail),
           (path, out, detail), LINK(AT_FDCWD, INT_MAX))
WRAP_QUERY(ssize_t, __readlink_chk, readlink,
           (const char *path, char *out, size_t detail, size_t room), (path, out, detail, room),
           LINK(AT_FDCWD, room))
WRAP_QUERY(ssize_t, readlinkat, readlinkat,
           (int folder, const char *path, char *out, size_t detail), (folder, path, out, detail),
           LINK(folder, INT_MAX))
WRAP_QUERY(ssize_t, __readlinkat_chk, readlinkat,
           (int folder, const char *path, char *out, size_t detail, size_t room),
           (folder, path, out, detail, room), LINK(folder, room))

/* After these two errors glibc leaves in the caller's buffer the part that it could resolve. */
static const void *resolved_bytes(const struct query *query, long result, int error, size_t *size)
{
    if (!query->out || (result < 0 && error != ENOENT && error != EACCES)) {
        return NULL;
    }
    *size = strnlen(query->out, QUERY_TEXT_MAX) + 1;
    return query->out;
}

/* With no buffer of the caller's, the answer is the caller's to free. */
static bool replay_resolved(struct query *query, const void *bytes, size_t size)
{
    query->out = query->out ? query->out : malloc(size);
    if (query->out) {
        memcpy(query->out, bytes, size);
    }
    return query->out != NULL;
}

static long real_realpath(struct query *query)
{
    char *resolved = REAL(realpath)(query->path, query->out);
    query->out = resolved ? resolved : query->out;
    return WITH_BARRIER(resolved ? 0 : -1);
}

static char *resolve(const char *path, char *out)
{
    static const struct answer_kind kind = {.question = ASK_REAL_PATH,
                                            .size_max = QUERY_TEXT_MAX,
                                            .bytes = resolved_bytes,
                                            .replay = replay_resolved};
    struct query query = {
        MEMO_BUILTIN(realpath), &kind,          real_realpath, path, out, .detail = out != NULL,
        .folder = AT_FDCWD,     .follows = true};
    return query_answer(&query) == 0 ? query.out : NULL;
}

EXPORT char *realpath(const char *path, char *out)
{
    return query_may_be_wanted(MEMO_BUILTIN(realpath), path)
               ? resolve(path, out)
               : WITH_BARRIER(REAL(realpath)(path, out));
}

EXPORT char *__realpath_chk(const char *path, char *out, size_t room)
{
    return room >= PATH_MAX && query_may_be_wanted(MEMO_BUILTIN(realpath), path)
               ? resolve(path, out)
               : WITH_BARRIER(REAL(__realpath_chk)(path, out, room));
}

EXPORT char *canonicalize_file_name(const char *path)
{
    return query_may_be_wanted(MEMO_BUILTIN(realpath), path)
               ? resolve(path, NULL)
               : WITH_BARRIER(REAL(canonicalize_file_name)(path));
}
