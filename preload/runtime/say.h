/* Messages on standard error. Safe in a signal handler; errno and stdio are left alone. */
#ifndef SACACHE_RUNTIME_SAY_H
#define SACACHE_RUNTIME_SAY_H

/* One line, after "sacache: ". Dropped if descriptor 2 is no longer what it was at start-up. */
__attribute__((format(printf, 1, 2))) void say(const char *format, ...);

/* For failures of our surroundings: only the first in a process is said. */
void say_failure(const char *what, const char *path, int error);

/* Notes what descriptor 2 is. Needed if anything may be said after start-up. */
void say_remember_stderr(void);

#endif
