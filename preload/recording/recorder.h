/* When the log, the trace and SACACHE_STATS are written. */
#ifndef SACACHE_RECORDING_RECORDER_H
#define SACACHE_RECORDING_RECORDER_H

#include <stdbool.h>

/* After each counted call. Now and then it saves the records, against a fatal signal. */
void recorder_refresh(bool made_request);

/* The process is ending, or trying an exec. */
void recorder_finish(void);
void recorder_finish_for_exec(void);

/* The host is closing stderr, as coreutils does on its way out: the last chance for SACACHE_STATS.
 */
void recorder_before_stderr_closes(void);

#endif
