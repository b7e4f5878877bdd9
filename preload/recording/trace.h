/* Writes SACACHE_TRACE. All but the start is under the observer's lock. */
#ifndef SACACHE_RECORDING_TRACE_H
#define SACACHE_RECORDING_TRACE_H

#include "recording/output.h"
#include "runtime/memo.h"

bool trace_start(void);
void trace_restart(void); /* in the child of a fork, which has a file of its own */

/* `sequence` is the request's place among all those to a shared table. */
void trace_note(const struct memo_function *function, uint64_t fingerprint, uint64_t sequence);

/* `whole` marks the trace as complete so far. */
void trace_flush(bool whole, enum claim claim);

bool trace_is_empty(void);

#endif
