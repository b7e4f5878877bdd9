/* Tells, before it runs, whether a program is beyond the library's reach. */
#ifndef SACACHE_CLI_RUN_PROGRAM_H
#define SACACHE_CLI_RUN_PROGRAM_H

/* Searches PATH as a shell would, and follows "#!" lines. Prints at most one line. */
void program_warn_if_unreachable(const char *name);

#endif
