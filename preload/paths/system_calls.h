/* Edits that are made through libc's syscall(), as libcap, gnulib and container tools do. */
#ifndef SACACHE_PATHS_SYSTEM_CALLS_H
#define SACACHE_PATHS_SYSTEM_CALLS_H

/* After the call. Its arguments are not looked at, so this errs towards forgetting. */
void system_calls_note(long number, long result);

#endif
