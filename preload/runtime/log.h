/* Writes SACACHE_LOG. */
#ifndef SACACHE_RUNTIME_LOG_H
#define SACACHE_RUNTIME_LOG_H

#include "runtime/output.h"

/* Copies the command line, which a host may overwrite. */
bool log_start(char *const *arguments);

/* One thread at a time. */
void log_write(bool final, enum claim claim);

#endif
