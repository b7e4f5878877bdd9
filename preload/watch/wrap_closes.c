/* Calls that close a descriptor, or put another file behind its number. */
#include "watch/descriptors.h"
#include "watch/wrap.h"

#include <limits.h>
#include <unistd.h>

#define CLOSES(name, first, last)                                                                  \
    WRAP(name, struct closing closing = descriptors_begin_closing(first, last),                    \
         descriptors_end_closing(closing))
#define CLOSES_ONE(name)                                                                           \
    WRAP(name, struct closing closing = descriptor_begin_closing((int)a),                          \
         descriptors_end_closing(closing))
#define REPLACES(name)                                                                             \
    WRAP(name, event_descriptor_needed((int)a);                                                    \
         struct closing closing = descriptors_begin_closing((unsigned)b, (unsigned)b),             \
         (descriptors_end_closing(closing), event_writable((int)result)))

/* closedir is in opens/. */
CLOSES_ONE(close)
CLOSES_ONE(__close)
CLOSES_ONE(mq_close)
REPLACES(__dup2)
REPLACES(dup2)
REPLACES(dup3)
CLOSES(close_range, (unsigned)a, (unsigned)b)
CLOSES(closefrom, (int)a < 0 ? 0 : (unsigned)a, UINT_MAX)

/* These replace the standard descriptors from inside libc, and daemon the working folder too. */
CLOSES(login_tty, STDIN_FILENO, (int)a > STDERR_FILENO ? (unsigned)a : STDERR_FILENO)
CLOSES(forkpty, STDIN_FILENO, STDERR_FILENO)
WRAP(daemon, struct closing closing = descriptors_begin_closing(STDIN_FILENO, STDERR_FILENO),
     (descriptors_end_closing(closing), event_cwd_changed()))
