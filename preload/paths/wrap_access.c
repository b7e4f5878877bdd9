/* access and its kin, whose result is their whole answer. */
#include "paths/query.h"

#include <fcntl.h>
#include <unistd.h>

static const struct answer_kind verdict_kind = {.question = ASK_ACCESS};

#define WRAP_ACCESS(name, builtin)                                                                 \
    WRAP_QUERY(int, name, builtin, (const char *path, int detail), (path, (int)detail),            \
               .kind = &verdict_kind, .detail = (size_t)detail, .folder = AT_FDCWD,                \
               .follows = true)

WRAP_ACCESS(access, access)
WRAP_ACCESS(euidaccess, euidaccess)
WRAP_ACCESS(eaccess, euidaccess)

WRAP_QUERY(int, faccessat, faccessat, (int folder, const char *path, int detail, int flags),
           (folder, path, (int)detail, flags), .kind = &verdict_kind, .detail = (size_t)detail,
           .folder = folder, .flags = flags, .follows = !(flags & AT_SYMLINK_NOFOLLOW))
