/* Writes SACACHE_LOG. */
#ifndef SACACHE_RECORDING_LOG_H
#define SACACHE_RECORDING_LOG_H

#include "recording/output.h"

/* Copies the command line, which a host may overwrite. */
bool log_start(char *const *arguments);

/* One thread at a time. */
void log_write(bool final, enum claim claim);

#endif
