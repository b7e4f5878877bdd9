/* When the log, the trace and the summary are written. */
#ifndef SACACHE_RUNTIME_RECORDS_H
#define SACACHE_RUNTIME_RECORDS_H

#include <stdbool.h>

/* Returns false if there is no memory for them. */
bool records_start(char *const *arguments);

/* In the child of a fork. */
void records_restart(void);

/* After each counted call. Now and then it saves the records, against a fatal signal. */
void records_refresh(bool made_request);

/* The process is ending, or trying an exec. */
void records_finish(void);
void records_finish_for_exec(void);

/* The host is closing stderr, as coreutils does on its way out: the last chance for a summary. */
void records_before_stderr_closes(void);

#endif
