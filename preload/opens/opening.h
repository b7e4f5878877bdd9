/* An open for reading that may lie in a stable folder. */
#ifndef SACACHE_OPENS_OPENING_H
#define SACACHE_OPENS_OPENING_H

#include "admission/admission.h"
#include "runtime/profiling.h"
#include "stable/contents.h"
#include "stable/lookup.h"

/* The caller must make the real call, and then call opening_end. */
#define OPEN_FOR_REAL (-2)

struct opening {
    struct memo_function *function; /* NULL if it lies outside */
    int flags;
    bool verifies; /* the cache had an answer */
    struct admission *account;
    struct profiled_call profiled;
    struct stopwatch stopwatch;
    struct contents contents;
    struct lookup lookup;
};

/* A copy of the file, -1 with errno set, or OPEN_FOR_REAL. */
int opening_begin(struct opening *opening, struct memo_function *function, int folder,
                  const char *path, int flags);

/* `fd` is the real call's result. Keeps errno. */
void opening_end(struct opening *opening, int fd);

/* The kernel takes a descriptor before it looks at the path, so EMFILE comes before ENOENT. */
int opening_error(const struct lookup *lookup);

/* Whether the real call, which left errno, ended as the lookup says that it should have. */
bool opening_agrees(const struct lookup *lookup, bool opened);

#endif
