/* When the log, the trace and SACACHE_STATS are written. */
#ifndef SACACHE_RECORDING_RECORDER_H
#define SACACHE_RECORDING_RECORDER_H

#include <stdbool.h>

/* After each counted call. Now and then it saves the log and the trace, against a fatal signal. */
void recorder_refresh(bool made_request);

/* The process is ending, or trying an exec. */
void recorder_finish(void);
void recorder_finish_for_exec(void);

/* The last chance for SACACHE_STATS in a host that closes stderr as it ends, like coreutils. */
void recorder_before_stderr_closes(void);

#endif
