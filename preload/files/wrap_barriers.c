/* Taking a lock and reaping a child: after either, the program expects to see others' changes. */
#include "runtime/fresh.h"
#include "runtime/real.h"

#include <stdlib.h>
#include <sys/file.h>
#include <sys/wait.h>
#include <unistd.h>
#include <wordexp.h>

#define WRAP_BARRIER(name, condition, parameters, arguments)                                       \
    EXPORT int name parameters                                                                     \
    {                                                                                              \
        int result = CALL_REAL(name, arguments);                                                   \
        if (condition) {                                                                           \
            fresh_barrier();                                                                       \
        }                                                                                          \
        return result;                                                                             \
    }

#define LOCKED (result == 0 && (command == F_LOCK || command == F_TLOCK))

WRAP_BARRIER(flock, result == 0 && !(operation & LOCK_UN), (int fd, int operation), (fd, operation))
WRAP_BARRIER(lockf, LOCKED, (int fd, int command, off_t size), (fd, command, size))
WRAP_BARRIER(lockf64, LOCKED, (int fd, int command, off_t size), (fd, command, size))

/* A failure counts too: with SIGCHLD ignored, that is how a wait reports that all have ended. */
WRAP_BARRIER(wait, result != 0, (int *status), (status))
WRAP_BARRIER(waitpid, result != 0, (pid_t child, int *status, int flags), (child, status, flags))
WRAP_BARRIER(wait3, result != 0, (int *status, int flags, struct rusage *usage),
             (status, flags, usage))
WRAP_BARRIER(wait4, result != 0, (pid_t child, int *status, int flags, struct rusage *usage),
             (child, status, flags, usage))
WRAP_BARRIER(waitid, result != 0 || !info || info->si_pid != 0,
             (idtype_t type, id_t id, siginfo_t *info, int flags), (type, id, info, flags))
WRAP_BARRIER(system, command != NULL, (const char *command), (command))
WRAP_BARRIER(wordexp, !(flags & WRDE_NOCMD), (const char *words, wordexp_t *expanded, int flags),
             (words, expanded, flags))
